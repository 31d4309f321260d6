"""Files that are not read: other formats, several instances, several constraints. Each is named for what it is."""
