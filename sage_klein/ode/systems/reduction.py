"""
Gauge transformations that make a system over QQ(x) as simple as its solutions allow.

A transformation is a matrix G. Its rows give the new unknowns ``G Y`` of the system ``Y' = A Y``.
At each finite point the pole of A is lowered by the saturation of Gerard and Levelt, or removed if
all solutions are meromorphic there. Then polynomial combinations of the unknowns are chosen that
grow least at infinity. Their scalar equations have few apparent singular points.

No answer rests on this being optimal: any invertible G is correct.
"""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ...algebra.constants import irreducible_factors
from ...dfinite.module import DifferentialModule

_MAX_SPREAD = 40  # of the exponents at a point that is to be removed


def derivatives_of(rows: Matrix, system: Matrix) -> Matrix:
    """Return the matrix that gives the derivative of ``rows * Y``, where ``Y' = system * Y``."""
    return rows.apply_map(lambda f: f.derivative(), R=system.base_ring()) + rows * system


class _Place:
    """A system near the roots of an irreducible polynomial, with the transformation so far."""

    def __init__(self, system: Matrix, gauge: Matrix, place: Polynomial) -> None:
        """Take the matrix of a system, which the transformation ``gauge`` has given."""
        self.system, self.gauge, self._place = system, gauge, place
        self._root = (
            -place[0] if place.degree() == 1 else NumberField(place, "r", check=False).gen()
        )

    @property
    def pole_order(self) -> int:
        """Return the order of the pole of the system's matrix."""
        return int(self.system.denominator().valuation(self._place))

    def _leading_matrix(self) -> Matrix:
        """Return the leading coefficient of the system's matrix at a root; often its residue."""
        factor = (self._place / self._place.derivative()) ** self.pole_order
        return matrix(self._root.parent(), (factor * self.system)(self._root))

    def _transform(self, step: Matrix) -> None:
        """Pass to the unknowns ``step * Y``."""
        self.system = step.solve_left(derivatives_of(step, self.system))
        self.gauge = step * self.gauge

    def _divide(self, rows: Matrix) -> None:
        """Divide by the place those combinations of the unknowns that these rows give at a root."""
        step, ring = self.system.parent()(1), self._place.parent()
        rows = rows.echelon_form()
        for pivot, row in zip(rows.pivots(), rows):
            step[pivot] = [ring(c.list()) / self._place for c in row]
        self._transform(step)

    def lower_pole(self) -> bool:
        """Try to lower a multiple pole, which takes fewer steps than there are unknowns, if any."""
        before, order = (self.system, self.gauge), self.pole_order
        for _ in range(self.system.nrows() - 1 if order > 1 else 0):
            self._divide(self._leading_matrix())
            if self.pole_order < order:
                return True
        self.system, self.gauge = before
        return False

    def _exponents(self) -> list[int]:
        """Return the eigenvalues of the residue if they are all integers, and else none."""
        coefficients = self._leading_matrix().charpoly().list()
        roots = QQ["e"](coefficients).roots(ZZ) if all(c in QQ for c in coefficients) else []
        exponents = [e for e, count in roots for _ in range(count)]
        is_few = exponents and max(exponents) - min(exponents) <= _MAX_SPREAD
        return exponents if is_few and len(exponents) == self.system.nrows() else []

    def remove_pole(self) -> None:
        """Remove a simple pole at which all solutions are meromorphic, and leave any other."""
        before = self.system, self.gauge
        while self.pole_order == 1 and (exponents := self._exponents()):
            if min(exponents) == max(exponents):
                self._transform(self.system.parent()(self._place ** -exponents[0]))
                break
            self._divide((self._leading_matrix() - max(exponents)).left_kernel().basis_matrix())
        if self.pole_order:
            self.system, self.gauge = before


def _growth_order(system: Matrix) -> Rational:
    """Return the least s for which all solutions are bounded by some ``exp(c |x|^s) |x|^c``."""
    module, slopes = DifferentialModule(system.rows(), system.base_ring()), [QQ.zero()]
    for index in range(module.dimension):
        operator = module.annihilator(module.basis_vector(index))
        for k, a in enumerate(operator.coefficients[:-1]):
            if a:
                slopes.append(1 + QQ((a.degree() - operator.leading.degree(), operator.order - k)))
        if operator.order == module.dimension:
            break
    return max(slopes)


def _least_growth(system: Matrix, gauge: Matrix) -> Matrix:
    """
    Return a basis for the combinations v of the rows of ``gauge`` with polynomial weights, such
    that the ``v Y`` grow least at infinity, the slowest first.

    Let s be the growth order, and ``(x d/dx)^k Z = B_k Z`` for the adjoint system. The growth of
    ``v Y`` is measured by the largest ``deg(B_k v) - k s``, which ``x d/dx`` raises by at most s. A
    weak Popov form makes these numbers least.
    """
    x, size, order = system.base_ring().gen(), system.nrows(), _growth_order(system)
    powers = [system.parent()(1)]
    for _ in range(size - 1):
        powers.append(x * derivatives_of(powers[-1], -system.T))
    # Sage's shifts are natural numbers. The later column wins a tie, as if by a fractional part.
    indices = sorted(range(size), key=lambda k: -k * order - (-k * order).floor())
    columns = matrix.block(1, size, [gauge * powers[k].T for k in indices], subdivide=False)
    polynomials = (columns.denominator() * columns).change_ring(x.parent().ring())
    shifts = [size * order.ceil() - k * order for k in indices for _ in range(size)]
    reduced, step = polynomials.weak_popov_form(
        transformation=True, shifts=[shift.floor() for shift in shifts]
    )
    growth = [max(p.degree() + s for p, s in zip(row, shifts) if p) for row in reduced]
    return step[sorted(range(size), key=growth.__getitem__), :] * gauge


def reduced_system(system: Matrix) -> tuple[Matrix, Matrix]:
    """
    Return a gauge transformation G for the system ``Y' = system * Y`` over QQ(x), and the matrix of
    the simpler system that ``G Y`` solves.

    EXAMPLES:

    This is Airy's equation in disguise::

        sage: from sage_klein.ode.systems.reduction import derivatives_of, reduced_system
        sage: K = QQ['x'].fraction_field(); x = K.gen()
        sage: T = matrix(K, [[x, x^2 + 1], [1, 2*x]])
        sage: gauge, simpler = reduced_system(derivatives_of(T, matrix(K, [[0, 1], [x, 0]]))/T)
        sage: (gauge*T)[0, 1], simpler.denominator()
        (0, 1)
    """
    local, gauge = system, system.parent()(1)
    for factor, _ in irreducible_factors(system.denominator()):
        place = _Place(local, gauge, factor.monic())
        while place.lower_pole():
            pass
        place.remove_pole()
        local, gauge = place.system, place.gauge
    gauge = _least_growth(system, gauge)
    return gauge, gauge.solve_left(derivatives_of(gauge, system))
