import pytest
from oracles import (
    CYCLIC,
    DIHEDRAL,
    SCHWARZ,
    all_positions,
    at_ball,
    close,
    orders,
    parameters,
    q,
    shifted,
)
from sage.all import QQ, Infinity

from sage_klein import Algebraic2F1, DarbouxCurve, HypergeometricEquation, klein_covering
from sage_klein.algebra.polynomials import real_roots
from sage_klein.darboux.curve import evaluations_of

SMALL = QQ(10) ** -8


def holds(identity, **values):
    return close(at_ball(identity.lhs(), **values), at_ball(identity.rhs(), **values))


@pytest.mark.sweep(4)
@pytest.mark.parametrize("numeral", SCHWARZ)
def test_darboux_evaluations_in_every_position(numeral, rng):
    name, triple = SCHWARZ[numeral]
    positions = all_positions(triple)
    chosen = positions if name != "A5" else rng.sample(positions, min(len(positions), 10))
    for p in [*chosen, parameters(shifted(rng.choice(orders(triple)), rng, 2))]:
        evaluation = Algebraic2F1(*p).darboux_evaluation()
        assert holds(evaluation.symbolic(), x=SMALL), p
        single = p[2].denominator() == {"A4": 3, "S4": 4, "A5": 5}[name]
        assert len(evaluation._form.terms) == (1 if single else 2)


@pytest.mark.parametrize("p", ["3/20 -1/20 3/5", "-1/15 2/15 2/5", "8/15 11/15 8/5"])
def test_the_other_fifth_at_zero_is_a_single_radical(p):
    evaluation = Algebraic2F1(*q(p)).darboux_evaluation()
    assert len(evaluation._form.terms) == 1
    assert holds(evaluation.symbolic(), x=SMALL)


@pytest.mark.parametrize("numeral", SCHWARZ)
def test_data_base_functions_come_back_no_longer(numeral):
    for (p, _), stored in zip(evaluations_of(numeral), DarbouxCurve(numeral).evaluations()):
        found = Algebraic2F1(*p).darboux_evaluation()
        assert holds(stored.symbolic(), x=SMALL) and holds(found.symbolic(), x=SMALL)
        assert len(str(found.expression())) <= len(str(stored.expression())) + 8


@pytest.mark.sweep(5)
@pytest.mark.parametrize(
    "triple", [t for _, t in SCHWARZ.values()] + DIHEDRAL + CYCLIC[:3], ids=str
)
def test_klein_transformations_hold_up_to_the_ends_of_their_interval(triple, rng):
    extra = [] if triple in CYCLIC else [parameters(shifted(e, rng, 2)) for e in orders(triple)]
    for p in all_positions(triple) + extra:
        f = Algebraic2F1(*p)
        identity, (lower, upper) = f.klein_transformation(), f.klein_interval()
        assert lower < 0 < upper <= 1
        for end in (-40 if lower == -Infinity else lower, upper):
            point = QQ(float(end)) * QQ("99/100")
            if triple in CYCLIC:  # Arb cannot see that the parameters are integers
                assert abs(identity.rhs().subs(X=point).n() / f(float(point)) - 1) < 1e-9, p
            else:
                assert holds(identity, X=point), (p, point)


def test_real_roots_in_a_tight_cluster():
    t = QQ["t"].gen()
    roots = real_roots(t * (t**2 - 2) ** 2 * (t**2 - 2 - QQ(10) ** -300) * (t**2 + 1))
    assert [root**2 for root in roots] == [2 + QQ(10) ** -300, 2, 0, 2, 2 + QQ(10) ** -300]


def test_the_interval_is_needed():
    f = Algebraic2F1("1/4", "-5/12", "1/3")
    assert f.klein_interval() == (-Infinity, QQ("4/5"))
    sides = [side.subs(X=QQ("9/10")).n() for side in f.klein_transformation().operands()]
    assert abs(sides[0] - sides[1]) > 0.01


def test_transformations_in_the_users_variable():
    f = Algebraic2F1("-1/60", "29/60", "4/5", "-1728/(j-1728)")
    lower, upper = f.klein_interval()
    assert upper is Infinity
    assert holds(f.klein_transformation(), j=QQ(float(lower)) + 1)
    with pytest.raises(ValueError, match="no real zero"):
        Algebraic2F1("1/4", "3/4", "2/3", "x^2 + 1").klein_interval()
    with pytest.raises(ValueError, match="no standard equation"):
        Algebraic2F1(-2, "1/7", "1/3").klein_transformation()


@pytest.mark.sweep(3)
@pytest.mark.parametrize("numeral", SCHWARZ)
def test_steps_and_schwarz_maps(numeral, rng):
    name, triple = SCHWARZ[numeral]
    e = shifted(rng.choice(orders(triple)), rng, 1)
    psi = klein_covering(e)
    steps, schwarz_map = psi.steps(), psi.equation().schwarz_map()
    for part in (steps.G1, steps.G2, schwarz_map):
        assert holds(part.symbolic(), x=SMALL), e
    # Z = phi_0(w Phi) must be psi(X), at any point of the curve.
    cubic = schwarz_map._where()[-1][1] if schwarz_map.curve().genus() else 0
    point = {"x": QQ("2/7"), "xi": at_ball(cubic, x=QQ("2/7")).sqrt()}
    z = at_ball(steps.w * steps.Phi, **point)
    phi_0 = DarbouxCurve({"A4": "II", "S4": "IV", "A5": "VI"}[name]).covering().element()
    assert close(
        phi_0.numerator()(z) / phi_0.denominator()(z),
        psi(at_ball(schwarz_map._where()[0][1], **point)),
    )


@pytest.mark.parametrize("numeral", ["II", "IV", "VI"])
def test_dual_coverings_commute_with_the_diagram(numeral, rng):
    m = {"II": 3, "IV": 4, "VI": 5}[numeral]
    phi_0 = DarbouxCurve(numeral).covering().element()
    standard = (QQ((1, m)), QQ("1/2"), QQ("1/3"))
    for e in [shifted(standard, rng, 1) for _ in range(4)] + [
        shifted(t, rng, 1) for t in orders(standard)
    ]:
        equation = HypergeometricEquation(e)
        dual, psi = equation.dual_covering(), klein_covering(e).rational_function()
        variable = equation.schwarz_map().covering().element()
        assert (
            max(dual.numerator().degree(), dual.denominator().degree())
            == klein_covering(e).degree()
        )
        for s in (2, QQ("3/7"), -5):
            assert phi_0(dual(s) ** m) == psi(variable(s**m)), e


def test_forms_that_do_not_exist():
    with pytest.raises(ValueError, match="only for the types II, IV and VI"):
        HypergeometricEquation(q("1/3 1/3 2/3")).dual_covering()
    with pytest.raises(ValueError, match="only for the groups A4, S4 and A5"):
        Algebraic2F1("1/3", "2/3", "1/2").darboux_evaluation()
