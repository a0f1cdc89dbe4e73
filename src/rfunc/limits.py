"""Limits, well above real use, past which rfunc refuses instead of exhausting the machine."""

DATA_FILE_BYTES = 100 * 2**20
FILES_PER_ENTRY = 10_000
POINTS = 1_000_000

BUDGET_BYTES = 2**20
YAML_DEPTH = 30
YAML_NODES = 500_000
ALIASED_CHARACTERS = 500_000
BANDS = 1_000
FORMULA_LENGTH = 20_000
FORMULA_DEPTH = 100
GRAPH_OPERATIONS = 100_000
INPUTS = 2_000  # with their components, over a whole chain
OUTPUTS = 200
VALUES = 20_000_000  # inputs, outputs or readings times points
REFERENCE_FREQUENCIES = 20
CHAIN_DEPTH = 20

TRIALS = 10**11
EXPERIMENTS = 10**9
