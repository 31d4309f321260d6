"""The problems: one module each for its data and words, and a kernel each for what the engine runs."""
