"""Looking at a user's problem outside any search: its size, and whether it keeps to the rules."""
