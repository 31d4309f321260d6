"""The kinds of problem, a folder each. Generic code reaches them only through the registry."""
