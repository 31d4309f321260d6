"""Reading the engine's arrays in the user's terms."""
