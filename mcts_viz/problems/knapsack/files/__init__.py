"""Knapsacks in files: tables, Pisinger's format, and our own."""
