"""Simulates tests with a known truth, and tabulates how often each bound holds."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from benchmarks.page import command_line, publish

PARTS = (
    "right_model",
    "wrong_model",
    "tail",
    "life_claim",
    "modes",
    "remaining_life",
    "groups",
    "degradation",
    "processes",
    "step_stress",
    "life_models",
    "shapes",
    "accelerated_plans",
)

if __name__ == "__main__":
    parser = command_line("coverage", PARTS)
    parser.add_argument("--tests", type=int, default=2000, help="simulated tests for each row")
    parser.add_argument("--jobs", type=int, help="processes; one for each core if not given")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("spawn")) as executor:
        for part in options.parts or PARTS:
            module = import_module(f"benchmarks.coverage.{part}")
            for name, text in module.tables(options.tests, executor).items():
                publish("coverage.md", name, text, write=options.write)
