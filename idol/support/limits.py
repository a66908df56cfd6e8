"""Sizes past which input is refused. docs/formats.md lists them for users."""

MAX_FILE_BYTES = 4 * 2**30  # keeps every count of names and terms within 32 bits
FREELY_UNPACKED = 100_000_000  # bytes
MAX_COMPRESSION = 200  # unpacked over packed size, beyond that
MAX_UNLISTED_NODES = 1_000_000  # that a file may declare beyond one for each of its bytes
MAX_DIGITS = 2_000  # of a numerator or a denominator, written or computed
MAX_BRACKET_DEPTH = 5_000  # ERODE writes long sums as ((a+b)+c)+d
MAX_TREE_DEPTH = 100  # the functions on trees recurse
MAX_DEGREE = 1_000
MAX_STOICHIOMETRY = 1_000_000  # molecules on one side of a reaction
MAX_EXPANSION = 1_000_000  # products of terms formed while multiplying out one model
MAX_FACTORS = 2_000_000_000  # of all monomials or sides together, so that 32 bits can count them
