"""The small integers that the engine stores in its arrays."""

SELECTION, EXPANSION, SIMULATION, BACKPROPAGATION = range(4)
PHASES = 4

ROOT = 0
NO_NODE = -1
NO_VALUE = -1

# An entry of the child table is a node's number or one of these.
UNTRIED = -1
ABSENT = -2  # not in this variable's domain
DOMINATED = -3
DISCARDED = -4  # cut by the beam while untried; the entry is DISCARDED minus the iteration

# What a kernel's `rule` says of a value. Each positive number is one of the problem's own reductions.
ALLOWED = 0
NOT_IN_DOMAIN = -1
NOT_IN_RELAXATION = -2  # outside the domain if `relaxation` is on, else a reduction like the others

# A node's status, and the index of its counter.
OPEN, BY_DOMINANCE, BY_BOUND, BY_BEAM, BY_INFEASIBILITY, BY_EXHAUSTION, BY_MERGING = range(7)
STATUSES = 7

# What happened in an iteration, as bits.
EXPANDED = 1
PRUNED = 2
SIMULATED = 4
INFEASIBLE = 8
IMPROVED = 16
CUT = 32
CUT_DISCARDED = 64
RESTARTED = 128
RELAXED = 256  # an infeasible rollout counts with its objective in the relaxation
FORGIVEN = 512  # an infeasible rollout counts as the worst result so far
MERGED = 1024

# A row of the twin index. The kernel fills in the last two; the key may run on over more columns.
LEFT, RIGHT, TOP_GAIN, TWIN, GAIN, KEY = range(6)

RUNNING, BUDGET_SPENT, ROOT_CLOSED, OUT_OF_MEMORY = range(4)
