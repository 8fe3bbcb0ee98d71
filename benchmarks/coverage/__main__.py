"""Simulates tests with a known truth, and tabulates how often each bound holds."""

import argparse
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from benchmarks.page import publish

PARTS = ("right_model", "wrong_model", "degradation")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.coverage", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--tests", type=int, default=2000, help="simulated tests for each row")
    parser.add_argument("--jobs", type=int, help="processes; one for each core if not given")
    parser.add_argument("--write", action="store_true", help="update docs/coverage.md")
    options = parser.parse_args()
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MPLBACKEND="Agg")
    with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("spawn")) as executor:
        for part in options.parts or PARTS:
            module = import_module(f"benchmarks.coverage.{part}")
            for name, text in module.tables(options.tests, executor).items():
                publish("coverage.md", name, text, write=options.write)


if __name__ == "__main__":
    main()
