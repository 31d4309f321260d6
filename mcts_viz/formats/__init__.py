"""Files and links: reading instances as people save them, and writing what users keep."""
