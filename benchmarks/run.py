"""Speed and memory as ratios, each against a yardstick measured in the same run. Prints Markdown tables."""

import argparse
import compileall
import gc
import tempfile
from pathlib import Path

import analysis
import centralities
import commands
import lumpings
import pictures
import proofs
import real_networks
import refinement
import simulation
from measuring import Skipped

RATIOS = [
    commands.cannes,
    commands.real_weights,
    commands.printed_weights,
    commands.tenfold,
    proofs.cannes_proof,
    commands.verify,
    commands.biochemical,
    lumpings.linear,
    commands.dense,
    commands.startup,
    refinement.traces,
    refinement.approximate,
    refinement.growth,
    proofs.proof_growth,
    refinement.patterned_constants,
    simulation.biomodels,
    simulation.large_network,
    centralities.reading,
    centralities.f_eigenvector,
    centralities.matrix_functions,
    centralities.temporal,
    analysis.communities,
    analysis.hubs,
    pictures.pictures,
    pictures.notebook,
]
TABLES = [real_networks.multiplexes, analysis.accuracy]


def main() -> None:
    cases = {case.__name__: case for case in [*RATIOS, *TABLES]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=cases, nargs="+", default=list(cases))
    for package in ("idol", "crn", "translators", "reducer", "lumpkit"):  # as pip does when it installs them
        compileall.compile_dir(Path(__file__).parent.parent / package, quiet=1)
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
