"""The small integers that the engine stores in its arrays, which can hold neither None nor an enum."""

SELECTION, EXPANSION, SIMULATION, BACKPROPAGATION = range(4)
PHASES = 4

ROOT = 0  # nodes are numbered in order of creation

# In place of None.
NO_NODE = -1
NO_VALUE = -1
NO_DEPTH = -1

# `engine.children[node, value]` is the child's number. If there is no such node, a negative entry says why.
UNTRIED = -1
ABSENT = -2  # not in this variable's domain
DOMINATED = -3  # removed by domain reduction
DISCARDED = -4  # this or any lower entry: cut by the beam while untried. See `beam.discarded_entry`

# What a kernel's `rule` says of a value. Each positive number is one of the problem's own reductions.
ALLOWED = 0
NOT_IN_DOMAIN = -1
NOT_IN_RELAXATION = -2  # outside the domain if `relaxation` is on, else a reduction like the others

# A node's status: open, or the reason why it was closed. `progress.counts` has a counter for each.
OPEN = 0
BY_DOMINANCE = 1  # only counted, since a dominated value never becomes a node
BY_BOUND = 2  # it cannot beat the best solution
BY_BEAM = 3  # the beam had no place for it
BY_INFEASIBILITY = 4  # its rollout broke a constraint
BY_EXHAUSTION = 5  # it has no open child left
BY_MERGING = 6  # another node's state equals or beats its own
STATUSES = 7

# The events of an iteration. Each is one bit of `progress.events`: see `tree.note_event` and `tree.happened`.
NO_EVENTS = 0
EXPANDED = 1  # a node was added
PRUNED = 2  # the node at hand was closed by its bound
SIMULATED = 4  # there was a rollout
INFEASIBLE = 8  # the rollout broke a constraint
IMPROVED = 16  # the rollout is the new best solution
CUT = 32  # the beam made a cut
CUT_DISCARDED = 64  # and that cut discarded something
RESTARTED = 128  # the iteration began a new tree
RELAXED = 256  # the infeasible rollout counts with its objective in the relaxation
FORGIVEN = 512  # the infeasible rollout counts as the worst result so far
MERGED = 1024  # the new node was closed in favour of a twin
ESTIMATED = 2048  # a game's estimate took the place of the rollout

# The columns of a node's row in `engine.twins`. The module `twins` explains them.
LEFT = 0
RIGHT = 1
TOP_GAIN = 2
TWIN = 3
GAIN = 4
KEY = 5  # a long key runs on over more columns

# `progress.end`: why the search is over, if it is.
RUNNING, BUDGET_SPENT, ROOT_CLOSED, OUT_OF_MEMORY = range(4)
