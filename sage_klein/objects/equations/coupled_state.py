"""Coupled equations as the dictionary in which they are stored."""

from __future__ import annotations

from collections.abc import Hashable

from sage.symbolic.ring import SR

from ...dfinite.values.system import DerivativeTerm
from ...ode.systems.equations import CoupledEquations, ValueOfUnknown
from ...ode.systems.solved_system import SolvedSystem
from ...symbolic.symbols import in_private_symbols, name_of, private_symbol
from ...symbolic.trees import ExpressionKey
from ..base import State, stamped


def system_state(equations: CoupledEquations, limits: tuple[int, int]) -> State:
    """Return the dictionary as which coupled equations are stored, with their searches' limits."""
    return stamped(
        "system",
        4,
        unknowns=list(equations.unknowns),
        variable=name_of(equations.variable),
        left_sides=[[(*term, c) for term, c in side.items()] for side in equations.left_sides],
        right_sides=list(equations.right_sides),
        given_values=list(map(tuple, equations.values)),
        max_search_degree=limits[0],
        max_order=limits[1],
    )


def system_from_state(state: State) -> tuple[CoupledEquations, tuple[int, int]]:
    """Return the equations and the limits in a result of :func:`system_state`."""
    equations = CoupledEquations(
        state["unknowns"],
        private_symbol(state["variable"]),
        [{DerivativeTerm(u, k): SR(c) for u, k, c in side} for side in state["left_sides"]],
        list(map(SR, state["right_sides"])),
        [ValueOfUnknown(u, k, SR(point), SR(v)) for u, k, point, v in state["given_values"]],
    )
    return equations.mapped(in_private_symbols), (state["max_search_degree"], state["max_order"])


def solved_state(kind: str, solved: SolvedSystem, **fields: object) -> State:
    """Return the dictionary as which a system's solution, or a part of it, is stored."""
    system = system_state(solved.equations, solved.solver.limits)
    return stamped(kind, 4, system=system, max_degree=solved.max_degree, **fields)


def solved_from_state(state: State) -> SolvedSystem:
    """Return the solution of a system in a result of :func:`solved_state`."""
    return SolvedSystem.of(*system_from_state(state["system"]), state["max_degree"])


def system_key(equations: CoupledEquations) -> Hashable:
    """Return the hashable value by which coupled equations with their values are compared."""
    sides = (
        (
            frozenset((t, ExpressionKey(c.expand())) for t, c in side.items()),
            ExpressionKey(f.expand()),
        )
        for side, f in zip(equations.left_sides, equations.right_sides)
    )
    values = frozenset(
        (v.term, ExpressionKey(v.point), ExpressionKey(v.value)) for v in equations.values
    )
    return tuple(equations.unknowns), name_of(equations.variable), frozenset(sides), values
