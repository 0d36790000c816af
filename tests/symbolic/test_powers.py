"""Sage's automatic rewriting must not move a power off its principal branch."""

from sage.all import CC, QQ, SR, I, exp, sqrt

from sage_klein.symbolic.powers import guarded, principal_power, substitute

x = SR.var("x")


def test_a_root_of_an_exponential():
    assert CC(principal_power(exp(x), QQ("1/2")).subs(x=CC(0, 4))).real() > 0


def test_powers_stay_principal(rng):
    shapes = [
        1 - x,
        x - 1,
        3 - 2 * x - 5 * x**2,
        x,
        1 / x,
        x**-2,
        x**3,
        sqrt(3) * (1 - x),
        x / (x - 1),
        1 - 1 / x,
        SR(1),
    ]
    scales = [1, -1, 8, -8, 32, QQ("1/243"), QQ("-27/8"), 1728, 2**15, 5]
    for _ in range(600):
        base = (
            (rng.choice(shapes) * rng.choice(scales)).expand()
            if rng.random() < 0.5
            else rng.choice(shapes) * rng.choice(scales)
        )
        exponent = QQ((rng.choice((1, 2, 4, -1, -2, 7)), rng.choice((2, 3, 5, 15))))
        power = 2 * guarded(principal_power(base, exponent), lambda _: True) + 1
        for point in (QQ(-8), QQ(9), QQ("1/2"), 4 * I - 1):
            expected = 2 * CC(base.subs(x=point)) ** exponent + 1
            assert abs(CC(power.subs(x=point)) - expected) < 1e-9 * abs(expected) + 1e-9, (
                base,
                exponent,
                point,
            )


def test_a_symbol_is_replaced_once():
    assert substitute(1 / (x - 1), x, x + 1).is_trivially_equal(1 / x)
    assert substitute(sqrt(-x), x, -x).is_trivially_equal(sqrt(x))
