"""The names that the help lists.

Their own tables take a second to import, so they are written out here, and tests/cli/test_start.py holds them to those
tables. They only word the help: a command looks a name up in the table itself, so a new one works at once.
"""

PRESETS = ("classic", "plain", "paper", "tuned")
OPTIMISATION_POLICIES = ("rank", "ucb1", "average", "ocba", "puct", "depth_first")
GAME_POLICIES = ("uct", "puct")
BASELINES = ("greedy", "ebp", "spa", "exact")
GENERATORS = ("ship", "uncorrelated", "correlated", "spanner", "exponential")
TABLE_FORMATS = ("cranes", "knapsack")
