"""The largest input that Frontier accepts."""

MAX_POINTS = 1_000_000
MAX_P = 500
MAX_STEPS = 1_000
MAX_VERTICES = 5_000_000
MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 1_000 * 2**20
MAX_MAGNITUDE = 1e15  # of a coordinate, a weight or a price
MAX_DISTORTION = 0.25

MAX_BLP_PAIRS = 20_000_000  # communities x allowed Voronoi points
MAX_BLP_VARIABLES = 300_000  # left after the reduction
MAX_BLP_SECONDS = 600

YOUNG_OBJECTS = 100_000  # between two runs of the garbage collector, in a process of Frontier's own
