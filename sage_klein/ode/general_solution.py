"""The general solution of an equation with a right side, and the right sides that are refused."""

from __future__ import annotations

from itertools import count

from sage.functions.generalized import dirac_delta, kronecker_delta
from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ..errors import NotFoundError, brief
from ..symbolic.constants.finishing import finished_solution
from ..symbolic.symbols import unused_symbol
from ..symbolic.trees import subexpressions
from .basis import Basis
from .existence_interval import STEP_FUNCTIONS
from .homogeneous_equation import HomogeneousEquation


def check_right_side(right: Expression) -> None:
    """
    Raise a ``NotFoundError`` if the right side of an equation has Dirac's or Kronecker's delta or
    the derivative of a step function, whose integral cannot be told from its values.

    Impulses at real points are removed before a right side comes here; see ``systems/``.
    """
    for part in subexpressions(right):
        function = part.operator()
        if isinstance(function, FDerivativeOperator):
            is_refused = function.function() in (dirac_delta, *STEP_FUNCTIONS)
        else:
            is_refused = function in (dirac_delta, kronecker_delta)
        if is_refused:
            raise NotFoundError(
                f"the right side has {brief(part)}, which is not understood here; write an impulse "
                "as dirac_delta(x - a), and give the values at real points"
            )


def basis_and_particular(
    equation: HomogeneousEquation,
    right: Expression,
    point: Expression | None,
    max_degree: int | None,
) -> tuple[Basis, Expression]:
    """
    Return a basis of an equation and a particular solution for the right side ``right``, which hold
    near a point, or for ``None`` just to the right of 0.
    """
    check_right_side(right)
    basis, centre = equation.usual_basis(point, max_degree), SR.zero() if point is None else point
    if not right.is_trivial_zero():
        basis = equation.with_duals(basis, centre, max_degree)
    return basis, next(equation.particular_solutions(right, basis, centre, max_degree))


def general_solution(
    equation: HomogeneousEquation, right: Expression, max_degree: int | None
) -> Expression:
    """
    Return the general solution of an equation with the right side ``right``, as an expression in
    the constants ``_K1``, ``_K2``, ... that Sage's ``desolve`` uses, or raise a ``NotFoundError``.
    ``max_degree`` bounds the degree of a pull-back.

    EXAMPLES:

    The equation is ``y' - y = 1``::

        sage: from sage_klein.ode.problem import OperatorProblem
        sage: from sage_klein.ode.homogeneous_equation import RationalEquation
        sage: from sage_klein.ode.general_solution import general_solution
        sage: R = QQ['x']
        sage: equation = RationalEquation(OperatorProblem([R(-1), R(1)], 60, 60))
        sage: general_solution(equation, SR(1), None)
        _K1*e^x - 1
    """
    basis, particular = basis_and_particular(equation, right, None, max_degree)
    taken = [equation.variable, right, *basis.solutions]
    constants = (unused_symbol(f"_K{k}", *taken) for k in count(1))
    *solutions, particular = (
        finished_solution(y, equation.variable) for y in (*basis.solutions, particular)
    )
    return SR.sum(c * y for c, y in zip(constants, solutions)) + particular
