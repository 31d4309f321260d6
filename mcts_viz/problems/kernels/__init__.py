"""The built-in problems' rules as the engine runs them, compiled or not. See `search.engine.kernel`."""
