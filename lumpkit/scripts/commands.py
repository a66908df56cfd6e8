"""The commands of ERODE that lumpkit runs, and the arguments that each takes."""

from idol.methods import METHODS

LOADS = ("load", "importCRN", "importSBML", "importBNG")
EXPORTS = {"exportSBML": "sbml", "exportBNG": "bionetgen", "exportMatlab": "matlab"}
REDUCTIONS = {command: method for method in METHODS.values() for command in method.erode_commands}
PRE_PARTITIONS = {"NO": "none", "USER": "user", "IC": "ic", "USER_AND_IC": "user+ic"}

# The kind of an argument is one of these, or else a tuple of the values that lumpkit supports.
TEXT = "text"
INPUT = "input"
OUTPUT = "output"
NUMBER = "number"

ArgumentKind = str | tuple[str, ...]
Signature = dict[str, ArgumentKind]

_ONLY_FALSE = ("FALSE",)

_REDUCE: Signature = {
    "prePartition": tuple(PRE_PARTITIONS),
    "reducedFile": OUTPUT,
    "fileWhereToStorePartition": OUTPUT,
    "csvFile": OUTPUT,
    "reductionAlgorithm": ("NEW", "OLD"),
}

SIGNATURES: dict[str, Signature] = {
    **dict.fromkeys(REDUCTIONS, _REDUCE),
    "load": {"fileIn": INPUT},
    "importCRN": {"fileIn": INPUT},
    "importSBML": {"fileIn": INPUT, "forceMassAction": _ONLY_FALSE},
    "importBNG": {"fileIn": INPUT, "highMemory": ("TRUE", "FALSE"), "fullSpeciesNames": _ONLY_FALSE},
    "write": {
        "fileOut": OUTPUT,
        "format": ("ODE", "RN", "MA-RN"),
        "originalNames": ("TRUE",),
        "deterministicCorrection": _ONLY_FALSE,
        "resetParameters": _ONLY_FALSE,
    },
    "exportCRN": {"fileOut": OUTPUT},
    "exportSBML": {"fileOut": OUTPUT},
    "exportBNG": {"fileOut": OUTPUT},
    "exportMatlab": {
        "fileOut": OUTPUT,
        "tEnd": NUMBER,
        "odeFunc": ("ODE45", "ODE15S"),
        "writeJacobian": _ONLY_FALSE,
    },
    "approximateBDE": {
        "prePartition": tuple(PRE_PARTITIONS),
        "matlabScript": OUTPUT,
        "fileWhereToStorePartition": OUTPUT,
        **dict.fromkeys(["epsilon", "paramsToPerturb", "fastDegreeOne"], TEXT),
    },
    "setParam": {"param": TEXT, "expr": TEXT},
    "setIC": {"species": TEXT, "expr": TEXT},
    "simulateODE": {
        **dict.fromkeys(["tEnd", "steps", "stepSize", "maxStep", "absTol", "relsTol", "relTol"], NUMBER),
        **dict.fromkeys(
            ["minStep", "viewPlot", "visualizePlot", "viewLabels", "showLabels", "library"], TEXT
        ),
        "csvFile": OUTPUT,
        "computeJacobian": _ONLY_FALSE,
    },
    "newline": {},
}

_REQUIRED = ("fileIn", "fileOut", "param", "species", "expr", "tEnd", "epsilon")


def required_arguments(command_name: str) -> list[str]:
    if command_name == "exportMatlab":  # its tEnd has a default
        return ["fileOut"]
    return [key for key in _REQUIRED if key in SIGNATURES[command_name]]
