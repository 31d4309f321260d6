"""For notebooks: the explorer inline, and studies as rows."""
