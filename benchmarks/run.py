"""Speed and memory as ratios, each against a yardstick measured in the same run. Prints Markdown tables."""

import argparse
import gc
import tempfile
from pathlib import Path

import analysis
import centralities
import commands
import real_networks
import refinement
from measuring import Skipped

RATIOS = [
    commands.cannes,
    commands.real_weights,
    commands.tenfold,
    commands.verify,
    commands.dense,
    commands.startup,
    refinement.traces,
    refinement.approximate,
    centralities.reading,
    centralities.f_eigenvector,
    centralities.matrix_functions,
    centralities.temporal,
    analysis.communities,
    analysis.hubs,
]
TABLES = [real_networks.multiplexes, analysis.accuracy]


def main() -> None:
    cases = {case.__name__: case for case in [*RATIOS, *TABLES]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=cases, nargs="+", default=list(cases))
    print("| Measured / yardstick | Ratio | Target | Values |\n|---|---|---|---|")
    for name in parser.parse_args().only:
        with tempfile.TemporaryDirectory() as folder:
            try:
                for line in cases[name](Path(folder)):
                    print(line, flush=True)
            except Skipped as reason:
                print(f"| {name} is skipped: {reason} | | | |")
        gc.collect()


if __name__ == "__main__":
    main()
