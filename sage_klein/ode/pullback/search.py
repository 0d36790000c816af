"""The search for a standard equation and a map of any degree, for an equation over QQ."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...algebra.polynomials import composed, rational_degree
from ...algebra.rings import Parent, RationalFunction, Triple
from ...errors import NotFoundError
from ...hypergeometric.equation import schwarzian_invariant
from ..equation import Equation, pulled_back
from .candidates import base_place, candidates, degree_bound
from .gauge import MAX_GAUGES, after_gauge, gauges
from .irregular import confluent_model
from .places import Place, away_from_infinity, places_of
from .schwarz_series import MapSearch
from .simple import Model

MAX_PULLBACK_DEGREE = 60
_MAX_SHEARS = 500


def gauss_normal_form(exponents: Triple, functions: Parent) -> RationalFunction:
    """r for Gauss's equation, in a given field of rational functions."""
    invariant = schwarzian_invariant(exponents)
    top, bottom = (
        functions.ring()(p.list()) for p in (invariant.numerator(), invariant.denominator())
    )
    return -top / (2 * bottom)


class _GaussSearch:
    """It remembers what it has tried, for the message."""

    def __init__(self, max_degree: int, report: Callable[[str], None]) -> None:
        self._max_degree, self._report = max_degree, report
        self.tried: dict[tuple[int, Triple], None] = {}

    def models(self, r: RationalFunction, places: Sequence[Place]) -> list[Model]:
        """Those of the least degree."""
        base = base_place(places)
        if base is None:
            return []
        search = MapSearch(r, base)
        found: list[Model] = []
        for candidate in candidates(places, base, min(self._max_degree, degree_bound(places))):
            if found and candidate.degree > rational_degree(found[0].psi):
                break
            self._report(f"trying H{candidate.exponents} at degree {candidate.degree}")
            self.tried[candidate.degree, candidate.exponents] = None
            standard = gauss_normal_form(candidate.exponents, r.parent())
            for psi in search.maps(candidate):
                if pulled_back(standard, psi) == r:
                    found.append(Model("gauss", standard, psi))
        return found

    def summary(self, bound: int, gauge_count: int) -> str:
        tried = [f"H{e} at degree {d}" for d, e in sorted(self.tried)]
        listed = ", ".join(tried[:6]) + (f" and {len(tried) - 6} more" if tried[6:] else "")
        reach = f"up to the degree {min(self._max_degree, bound)}"
        text = f"Tried were Gauss equations with rational exponents and maps over QQ {reach}, "
        text += f"also after {gauge_count} of at most {MAX_GAUGES} gauge transformations: "
        text += listed or "none fits the exponent differences"
        if bound > self._max_degree:
            return f"{text}. Raise max_degree, to at most {bound}, to go on"
        return f"{text}. No map has a higher degree, so a larger max_degree will not help"


def _gauss_models(
    r: RationalFunction,
    places: list[Place],
    limit: int,
    max_degree: int,
    report: Callable[[str], None],
) -> list[Model]:
    search, count = _GaussSearch(max_degree, report), 0
    if models := search.models(r, places):
        return models
    if sum(place.difference for place in places) <= _MAX_SHEARS:
        for rho in gauges(r, places):
            gauged = after_gauge(r, rho)[0]
            # The gauge can make infinity an apparent singular point.
            moved, t = away_from_infinity(gauged)
            count += 1
            if models := search.models(moved, places_of(moved, limit)):
                return [m._replace(psi=composed(m.psi, t), gauge=rho) for m in models]
    raise NotFoundError(search.summary(max(degree_bound(places), 0), count))


def _ramification_at_zero(psi: RationalFunction) -> int:
    top, bottom = psi.numerator(), psi.denominator()
    return int((top * bottom[0] - bottom * top[0]).valuation())


def searched_model(
    equation: Equation, limit: int, max_degree: int, report: Callable[[str], None]
) -> Model:
    """A model of least degree, without a gauge transformation if that can be."""
    r, t = away_from_infinity(equation.r)
    places = places_of(r, limit)
    if any(place.order > 2 for place in places):
        model = confluent_model(r, places)
        if model is None:
            raise NotFoundError(
                "Tried were the equations of Bessel, Airy and Kummer, with the maps over QQ that "
                "the irregular points allow, of any degree and without a gauge transformation"
            )
    elif any(place.difference is None for place in places):
        raise NotFoundError(
            "With an irrational exponent difference only a Moebius function of (x - c)^k is tried"
        )
    else:
        models = _gauss_models(r, places, limit, max_degree, report)
        # The flatter the map is at 0, the farther from 0 its 2F1 stays off the cut.
        model = max(models, key=lambda m: _ramification_at_zero(composed(m.psi, t)))
    # A solution in t is t times one in x.
    gauge = None if model.gauge is None else -t - composed(model.gauge, t) * t**2
    return model._replace(psi=composed(model.psi, t), gauge=gauge)
