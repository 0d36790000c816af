"""A pFq in named functions and pFq of lower order, which are contiguous to it or to its parts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice, product

from sage.functions.log import exp
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..hypergeometric.classes import Series
from ..symbolic.series import pfq_coefficients
from ..symbolic.trees import Key, as_whole
from .atoms import Atom
from .lowering import lowered
from .members import Contiguity, Member, Shape, in_unit_interval
from .named_functions import Wanted, airy_functions, named_members

_MAX_SECTIONS = 6


def _as_atom(series: Series, z: Expression) -> Atom:
    """With n! set apart, and without the parameters that cancel."""
    top, bottom = [SR.one(), *series.top], []
    for b in series.bottom:
        if (place := next((k for k, a in enumerate(top) if as_whole(a - b) == 0), None)) is None:
            bottom.append(b)
        else:
            del top[place]
    return Atom(tuple(top), tuple(bottom), z)


def _simplest(parameter: Expression) -> Expression:
    return parameter if parameter.variables() else in_unit_interval(parameter)


def _basis(shape: Shape) -> Iterator[Series]:
    """Series that span the class: the kernel with its derivatives, and with each pole."""
    top, bottom = ([_simplest(p) for p in row] for row in shape[:2])
    bottom.sort(key=lambda b: as_whole(b) is None)  # so that n! stays
    for k in range(max(len(top), len(bottom))):
        yield (
            Series([top[0] + k, *top[1:]], bottom)
            if top
            else Series([], [*bottom[:-1], bottom[-1] + k])
        )
    for parameter, order in shape.poles:
        c = _simplest(parameter)
        # Any lower parameter up to c would absorb the pole, and so would any upper one above it.
        above, below = (
            [p if as_whole(p - c) is None else c + step for p in row]
            for row, step in ((top, 0), (bottom, 1))
        )
        for k in range(1, order + 1):
            yield Series([*above, *[c] * k], [*below, *[c + 1] * k])


def _of_lower_order(atom: Atom, shape: Shape) -> Iterator[Member]:
    for part in (_as_atom(series, atom.argument) for series in _basis(shape)):
        if part.order < atom.order:
            yield Member(part.top, part.bottom, part.symbolic)


def _gathered(row: Sequence[Expression], m: int) -> list[Expression] | None:
    """m c for each set c, c + 1/m, c + 2/m, ... modulo 1, if the row consists of such sets."""
    left, found = list(row), []
    while left:
        found.append(m * (first := left[0]))
        for k in range(m):
            places = (j for j, p in enumerate(left) if as_whole(p - first - SR(k) / m) is not None)
            if (place := next(places, None)) is None:
                return None
            del left[place]
    return found


def _sections(shape: Shape, wanted: Wanted, m: int) -> Iterator[Member]:
    """The series of every m-th term of simpler ones, as sums over the m-th roots of 1."""
    top, bottom = _gathered(shape.top, m), _gathered(shape.bottom, m)
    if top is None or not bottom:
        return
    u = m ** (len(bottom) - len(top)) * wanted.root(m)
    turns = [exp(SR(-1).sqrt() * angle) for angle in wanted.angles(m)]

    def section(series: Series, r: int) -> Expression:
        first = next(islice(pfq_coefficients([1, *series.top], series.bottom), r, None))
        parts = (_as_atom(series, w * u).symbolic() / w**r for w in turns)
        return SR.sum(parts) / (m * first * u**r)

    simpler = Shape(top, bottom, [(m * c, order) for c, order in shape.poles])
    for series, r in product(_basis(simpler), range(m)):
        above, below = ([(p + r + k) / m for p in row for k in range(m)] for row in series)
        # On the cut of a series with a finite radius, rounding would choose the side of each part.
        yield Member([1, *above], below, partial(section, series, r), len(top) < len(bottom))


def class_formulas(atom: Atom, sign: int) -> Iterator[tuple[Expression, bool]]:
    """
    Formulas in the argument, which is a symbol, for small values of the given sign.

    Each comes with whether it holds on the whole plane. The series must not end.

    EXAMPLES::

        sage: from sage_klein.closed_forms.atoms import atoms_in
        sage: from sage_klein.closed_forms.by_class import class_formulas
        sage: list(class_formulas(atoms_in(hypergeometric([], [3/2], x))[0], -1))
        [(1/2*sin(2*sqrt(-x))/sqrt(-x), True)]
    """
    contiguity, own = Contiguity(atom), Wanted(atom.top, atom.bottom, atom.argument, sign)
    if not contiguity.is_in_reach():
        yield from _as_it_is(own)
        return
    shape = contiguity.shape()
    # Functions of the question's own index are often the shortest, and else those of the least.
    least = own._replace(
        top=[in_unit_interval(a) for a in atom.top],
        bottom=[1 - in_unit_interval(1 - b, -1) for b in atom.bottom],
    )
    offers = [
        chain(
            named_members(wanted),
            _of_lower_order(atom, shape),
            *(_sections(shape, own, m) for m in range(_MAX_SECTIONS, 1, -1) if atom.order > 2),
        )
        for wanted in (least, own)
    ]
    found = filter(None, map(contiguity.formula, [*offers, airy_functions(own)]))
    for key, is_global in dict.fromkeys((Key(f), is_global) for f, is_global in found):
        yield lowered(key.expression), is_global


def _as_it_is(wanted: Wanted) -> Iterator[tuple[Expression, bool]]:
    """A named function needs no shifts, however large its index is."""

    def rows(series: Member | Wanted) -> list[list[Key]]:
        return [[Key(SR(p).expand()) for p in row] for row in series[:2]]

    same = (member for member in named_members(wanted) if rows(member) == rows(wanted))
    return ((member.formula(), member.is_global) for member in islice(same, 1))
