"""The 56 data base functions: minimal polynomial and exact value at 1/3, each from cold."""

from __future__ import annotations

from timing import import_seconds, in_fresh_process, print_table, seconds

from sage_klein import Algebraic2F1
from sage_klein.darboux.database import EVALUATIONS


def polynomial_seconds(parameters: str) -> float:
    """The time of the minimal polynomial."""
    return seconds(lambda: Algebraic2F1(parameters.split()).minimal_polynomial())


def value_seconds(parameters: str) -> float:
    """The time of the exact value."""
    return seconds(lambda: Algebraic2F1(parameters.split())("1/3"))


def main() -> None:
    """Print the slowest of each type's four functions."""
    unit, tasks = import_seconds(), (polynomial_seconds, value_seconds)
    rows = [
        [numeral, *(max(in_fresh_process(task, p) for p in functions) / unit for task in tasks)]
        for numeral, (_, functions) in EVALUATIONS.items()
    ]
    print_table(f"In Sage imports of {unit:.2f} s", ["type", "minimal polynomial", "value"], rows)


if __name__ == "__main__":
    main()
