"""textbook.py as the page shows it: its lines, which of them have just run, and what it leaves out."""
