"""The command line itself: flags, help and exit statuses.

Importing the search takes over a second, and `--help` should not wait for that. So nothing here imports it, and a
command's module is imported only once that command has been chosen.
"""
