"""What needs no server: packed frames, the offline replay, the static lessons, worksheets and slides."""
