#!/usr/bin/python3
"""Counts the evaluations that veer's CMA-ES and Debian's python3-cmaes need to get below 1e-8.

    make test-programs && scripts/cmaes-reference.py [build/unit-tests]

Both search [-5, 5] in each coordinate from -3 with a spread of 2, and restart at random with twice
the population. veer's side is a unit test, tests/numeric/test_cmaes.c. It prints the medians of 20
seeds as a Markdown table, and fails if veer needs more than 1.5 times as many.
"""
import importlib
import itertools
import re
import statistics
import subprocess
import sys
from typing import Callable

cmaes = importlib.import_module("cmaes")  # it has no type annotations that mypy can find
numpy = importlib.import_module("numpy")

Cost = Callable[[list[float]], float]
COSTS: dict[str, Cost] = {
    "sphere": lambda x: sum(a * a for a in x),
    "rosenbrock": lambda x: sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in zip(x, x[1:])),
}


def evaluations(cost: Cost, dimensions: int, seed: int) -> int:
    random = numpy.random.RandomState(seed)
    mean, population = numpy.full(dimensions, -3.0), None
    counter = itertools.count(1)
    while True:
        search = cmaes.CMA(mean, 2.0, bounds=numpy.array([[-5.0, 5.0]] * dimensions),
                           seed=random.randint(2 ** 31), population_size=population)
        while search.generation == 0 or not search.should_stop():
            told = []
            for _ in range(search.population_size):
                point, count = search.ask(), next(counter)
                told.append((point, cost(point.tolist())))
                if told[-1][1] < 1e-8:
                    return count
            search.tell(told)
        mean, population = random.uniform(-5, 5, dimensions), 2 * search.population_size


def main() -> int:
    tests = sys.argv[1] if len(sys.argv) > 1 else "build/unit-tests"
    log = subprocess.run([tests, "--verbose", "--filter", "cmaes/needs_*"], capture_output=True,
                         text=True, check=False).stderr
    print("| function | dimensions | veer | python3-cmaes | ratio |\n| --- |" + " ---: |" * 4)
    ratios = []
    for name, dimensions, own in re.findall(r"median (\w+) (\d+) ([\d.]+)", log):
        other = statistics.median(evaluations(COSTS[name], int(dimensions), seed)
                                  for seed in range(20))
        ratios.append(float(own) / other)
        print(f"| {name} | {dimensions} | {float(own):.0f} | {other:.0f} | {ratios[-1]:.2f} |")
    return 0 if ratios and max(ratios) <= 1.5 else 1


if __name__ == "__main__":
    sys.exit(main())
