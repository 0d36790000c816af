import pytest
from oracles import (
    CYCLIC,
    DIHEDRAL,
    SCHWARZ,
    all_positions,
    arb,
    close,
    nudged_arb,
    orders,
    parameters,
    q,
    shifted,
)
from sage.all import QQ, SR, ComplexField, I, QQbar, exp, hypergeometric, pi, sin, sqrt

from sage_klein import Algebraic2F1, simplify_algebraic

SOLVABLE = [SCHWARZ[n][1] for n in ("II", "III", "IV", "V")] + DIHEDRAL
x, y = SR.var("x y")


def by_sage(expression, **values):
    """As a user would evaluate it: substitute, then approximate."""
    return ComplexField(300)(expression.subs(**values).n(300))


def plane(rng):
    """Points on the whole real line, just off its cuts, near 0, 1, oo, and anywhere."""
    r = QQ((rng.randint(1, 96), 97))
    real = [r, -r, -1 / r**3, 1 + r, 1 + 1 / r**3, QQ("1/2"), QQ(2), QQ(-1), QQ("999/1000")]
    near = [t + s * I / 10**6 for t in (-3 * r, 1 + 3 * r) for s in (1, -1)]
    # Sage takes (-8)^(2/3) for 4. These make X, 1 - X, X/(X - 1) or 1 - sqrt(X) such a base.
    real += q("-8 9 8/9 81 -32 33")
    return real + near + [(r - 2 * I) * 500, (I - 1) / 300, 1 + I * r, r - I]


@pytest.mark.sweep(3)
@pytest.mark.parametrize("triple", SOLVABLE + CYCLIC, ids=str)
def test_one_formula_holds_on_the_whole_plane(triple, rng):
    extra = [] if triple in CYCLIC else [parameters(shifted(e, rng, 3)) for e in orders(triple)]
    for k, p in enumerate(all_positions(triple) + extra):
        f = Algebraic2F1(*p)
        formula, domain = f.radicals(), f.radicals_domain()
        on_cut, cut_domain = f.radicals(at=2), f.radicals_domain(at=2)
        assert "hypergeometric" not in str(formula)
        for point in plane(rng)[k % 2 :: 2]:
            assert point in cut_domain and (point in domain or point > 1)
            chosen = formula if point in domain else on_cut
            assert close(by_sage(chosen, X=point), nudged_arb(p, point)), (p, point)
        for point in (0, 1):
            if point in domain:
                assert close(by_sage(formula, X=point), f(point)), (p, point)


@pytest.mark.sweep(3)
@pytest.mark.parametrize(
    "argument",
    [
        1 / x,
        1728 / x,
        -x,
        x**2,
        1 - 1 / x,
        1 - x**3,
        27 * x**2 / 4,
        x / (x - 1),
        1 / (1 - x),
        -4 / x**2,
        x**-2,
        1 - x**-2,
    ],
    ids=str,
)
def test_arguments_that_tempt_sage_to_change_branch(argument, rng):
    for triple in SOLVABLE:
        for p in rng.sample(all_positions(triple), 3):
            formula = 2 * simplify_algebraic(hypergeometric(p[:2], p[2:], argument)) + 1
            for point in (QQ(-3), QQ("-2/7"), QQ("2/7"), QQ(3), 3 * I, -1 - I):
                assert close(by_sage(formula, x=point), 2 * arb(p, argument.subs(x=point)) + 1), (
                    p,
                    point,
                )


def test_icosahedral_functions_have_no_radicals():
    with pytest.raises(ValueError, match=r"not solvable.*minimal_polynomial"):
        Algebraic2F1("19/60", "-1/60", "4/5").radicals()


def gauss(text, z):
    p = q(text)
    return hypergeometric(p[:2], p[2:], SR(z))


def test_simplify_replaces_values_and_variable_arguments():
    p = q("1/4 3/4 2/3")
    value = simplify_algebraic(gauss("1/4 3/4 2/3", QQ("1/3")))
    assert QQbar(value).minpoly() == QQ["x"]("x^8 - x^4 - 2/3*x^2 - 1/12")
    assert close(
        QQbar(simplify_algebraic(gauss("19/60 -1/60 4/5", 2))), arb(q("19/60 -1/60 4/5"), 2)
    )
    result = simplify_algebraic(exp(y) * sqrt(1 + gauss("1/4 3/4 2/3", x * sin(y))))
    assert "hypergeometric" not in str(result)
    field = ComplexField(300)
    expected = field(2).exp() * (1 + field(arb(p, 5 * sin(2)).mid())).sqrt()
    assert close(by_sage(result, x=5, y=2), expected)


def test_simplify_writes_out_quadratic_values():
    assert str(simplify_algebraic(gauss("-1/2 -1/6 2/3", 1))) == "2/3*sqrt(3)"
    assert simplify_algebraic(gauss("1/2 1 1", 5)).is_trivially_equal(-I / 2)
    assert simplify_algebraic(gauss("1/3 1 1", QQ("7/8"))).is_trivially_equal(SR(2))


def test_simplify_reaches_equations_and_inner_functions():
    inner = gauss("1/2 1 1", x)
    assert simplify_algebraic(inner == y).lhs().is_trivially_equal(1 / sqrt(1 - x))
    assert simplify_algebraic(gauss("1 1 2", inner)).is_trivially_equal(
        gauss("1 1 2", 1 / sqrt(1 - x))
    )


@pytest.mark.parametrize(
    "expression",
    [
        gauss("1/2 1/2 1", x),
        gauss("1/3 2/3 5/6", QQ("27/32")),
        gauss("19/60 -1/60 4/5", x),
        gauss("1/4 3/4 2/3", pi),
        gauss("1/4 3/4 2/3", 1),
        hypergeometric([y, 1], [1], x),
        hypergeometric([0.25, 0.75], [0.5], x),
        hypergeometric([1, 1, 1], [2, 2], x),
        sin(x) + 1,
    ],
    ids=str,
)
def test_simplify_leaves_the_rest(expression):
    assert simplify_algebraic(expression).is_trivially_equal(expression)
