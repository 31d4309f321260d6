"""The release's number. The build reads it here, so a checkout that was never installed knows it too."""

__version__ = "1.1.0"

# Studies, saved runs and `solve --json` name the release that wrote them under this key.
# A plain "version" is taken: in a stored file it is the number of the file's format.
RELEASE_KEY = "mcts_viz_version"
