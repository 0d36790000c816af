"""A quick slice of ``make soak``."""

from collections import Counter

from function_grid import try_grid
from random_expressions import try_expression
from random_problems import try_problem
from random_roots import try_root
from random_sequences import try_sequence
from random_values import try_value


def test_random_expressions_hold_throughout_their_domains():
    counts = sum(map(try_expression, range(16)), Counter())
    assert counts["values"] > 90 and not counts["unproved"]


def test_random_problems_hold_up_to_their_singular_points():
    counts = sum(map(try_problem, range(5)), Counter())
    assert counts["values"] > 10 and not counts["no value"]


def test_random_roots_keep_their_principal_branch():
    counts = sum(map(try_root, range(16)), Counter())
    assert counts["values"] > 40 and not counts["unproved"]


def test_a_guess_for_a_random_or_perturbed_sequence_predicts_its_later_terms():
    counts = sum(map(try_sequence, range(12)), Counter())
    assert counts["right"] and counts["refused"]


def test_random_sums_and_special_values():
    counts = sum(map(try_value, range(12)), Counter())
    assert counts["values"] > 10 and not counts["unproved"]


def test_the_grid_misses_nothing_that_hyperexpand_finds():
    counts = sum(map(try_grid, range(10)), Counter())
    assert counts["hyperexpand"] and not counts["missed"]
