"""Users' Python files: each is read once, and what was read is what runs, in this process and in every worker."""
