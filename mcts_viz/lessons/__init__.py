"""Lessons as data, and the questions that they and practice mode ask."""
