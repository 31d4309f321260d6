"""For notebooks: the explorer inline, studies as rows, and how searches display themselves."""
