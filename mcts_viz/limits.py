"""Every size limit in one place. docs/formats.md lists them for users."""

KILOBYTE = 2**10
MEGABYTE = 2**20

MAX_BAYS = 100_000
MAX_CRANES = 200
MAX_ITEMS = 1_000_000
MAX_DOMAIN = 1_000
MAX_MOVES = 10_000  # from the start to a finished state
MAX_FILE_BYTES = 32 * MEGABYTE
MAX_UNPACKED_WORKBOOK_BYTES = 256 * MEGABYTE
MAX_NAME_LENGTH = 200
MAX_DECIMALS = 12

# Below 2^61, which leaves the kernels two spare bits for their intermediate sums.
MAX_SUM = 2 * 10**18

# Iteration numbers are stored in 32 bits.
MAX_ITERATIONS = 2 * 10**9
TREE_BYTES = 2048 * MEGABYTE

# How long an exact solver may take, unless the user says otherwise.
EXACT_SECONDS = 10.0

# What one page, link or saved run may ask of a shared server.
MAX_LINK_BYTES = 256 * KILOBYTE
MAX_PAGE_ITERATIONS = 1_000_000
MAX_PAGE_WORK = 5 * 10**10  # iterations × variables × values per variable
MAX_TRIED_VARIABLES = 40
MAX_CHOICES = 1_000
PAGE_TREE_BYTES = 128 * MEGABYTE
MAX_PAGE_STUDY_RUNS = 5_000
MAX_PAGE_STUDY_WORK = 10**9  # per run, counted as above
