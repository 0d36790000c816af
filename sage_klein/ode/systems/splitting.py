"""
The splitting of a system into independent systems, by the eigenspaces of its endomorphisms.

A matrix P is an endomorphism of ``Y' = A Y`` if ``P Y`` is a solution with Y, that is, if ``P' = A
P - P A``. Its characteristic polynomial is then constant, and each factor gives a smaller system
(Singer, *Testing reducibility of linear differential operators*, 1996). A constant A is its own
endomorphism.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ...algebra.constants import irreducible_factors, leading_ratio
from .reduction import derivatives_of, reduced_system

_MAX_DEGREE = 3  # of the entries of an endomorphism; they are small after the reduction


def _primary_parts(endomorphism: Matrix, constants: Matrix) -> list[Matrix]:
    """
    Return ``f(P)^k`` for each factor ``f^k`` of the characteristic polynomial of an endomorphism P,
    which is that of the matrix ``constants``.
    """
    factors = irreducible_factors(constants.charpoly())
    return [(f**k)(endomorphism) for f, k in sorted(factors, key=lambda pair: pair[0].degree())]


def constant_summands(system: Matrix) -> list[Matrix]:
    """
    Return matrices G for which the ``G Y`` solve independent systems that make up ``Y' = system *
    Y``, for a constant matrix over the rational functions.

    EXAMPLES::

        sage: from sage_klein.ode.systems.splitting import constant_summands
        sage: sorted(constant_summands(matrix(QQ['x'].fraction_field(), [[0, 1], [1, 0]])))
        [[ 1 -1], [1 1]]
    """
    functions = system.base_ring()
    constants = system.apply_map(leading_ratio, R=functions.base_ring())
    parts = _primary_parts(constants, constants)
    return [part.left_kernel().basis_matrix().change_ring(functions) for part in parts]


def _endomorphisms(system: Matrix) -> Iterator[Matrix]:
    """Yield a basis of the endomorphisms of a system over QQ(x) that are small polynomials."""
    denominator, size = system.denominator(), system.nrows()
    ring = denominator.parent()
    numerators, units = (denominator * system).change_ring(ring), []
    for k, i, j in product(range(_MAX_DEGREE + 1), range(size), range(size)):
        units.append(matrix(ring, size, size, {(i, j): ring.gen() ** k}, sparse=False))
    images = [
        (denominator * unit.derivative() + unit * numerators - numerators * unit).list()
        for unit in units
    ]
    length = 1 + max(p.degree() for image in images for p in image)
    rows = [[c for p in image for c in p.padded_list(length)] for image in images]
    for weights in matrix(QQ, rows).left_kernel().basis():
        yield sum(weight * unit for weight, unit in zip(weights, units) if weight)


def _kernel(part: Matrix) -> Matrix:
    """Return a basis of least degree for the left kernel of a polynomial matrix other than 0."""
    columns = [k for k, column in enumerate(part.columns()) if column]  # Sage 9.5 fails on a 0.
    return part.matrix_from_columns(columns).minimal_kernel_basis()


def reduced_summands(system: Matrix) -> list[Matrix]:
    """
    Return matrices G for which the ``G Y`` solve independent and simple systems that make up ``Y' =
    system * Y`` over QQ(x). Some of them may split further.
    """
    if system.nrows() == 1:
        return [system.parent()(1)]
    gauge, system = reduced_system(system)
    for endomorphism in _endomorphisms(system):
        if len(parts := _primary_parts(endomorphism, matrix(QQ, endomorphism(0)))) > 1:
            kernels = (_kernel(part).change_ring(gauge.base_ring()) for part in parts)
            return [
                inner * rows * gauge
                for rows in kernels
                for inner in reduced_summands(rows.solve_left(derivatives_of(rows, system)))
            ]
    return [gauge]
