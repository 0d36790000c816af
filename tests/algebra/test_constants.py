import pytest
from sage.all import QQ, hermite

from sage_klein.algebra.constants import irreducible_factors


@pytest.mark.parametrize("name", ["x", "t"])
def test_long_factors_are_sages_whatever_was_factored_before(name, rng):
    x = QQ[name].gen()
    parts = [hermite(101, x), x**102 - 2, 3 * x**100 + x + 5, x**110 - 1, 2 * x + 7]
    for _ in range(12):
        product = QQ((-3, 7)) * x**0
        for part in rng.sample(parts, 3):
            product *= part ** rng.randint(1, 2)
        assert irreducible_factors(product) == [(f.monic(), k) for f, k in product.factor()]
