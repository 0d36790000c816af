"""Terms beyond the range of a float."""

import pytest
from sage.all import QQ, ZZ, binomial, catalan_number, factorial

from sage_klein import LinearODE, generating_function


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    "term, count",
    [
        (catalan_number, 600),
        (lambda n: catalan_number(n) * ZZ(10) ** (400 * n), 20),
        (factorial, 172),
        (lambda n: binomial(2 * n, n) ** 2 / QQ(10) ** (400 * n), 20),
    ],
    ids=["Catalan", "huge", "factorials", "tiny"],
)
def test_a_guess_predicts_further_terms(term, count):
    terms = [term(n) for n in range(count + 3)]
    result = generating_function(terms[:count])
    assert "a guess" in str(result) and result.terms(count + 3) == terms


def test_terms_beyond_those_that_are_searched_only_confirm():
    terms = [catalan_number(n) for n in range(1503)]
    assert generating_function(terms[:1500]).terms(1503) == terms


def test_an_equation_from_a_whole_b_file():
    text = "".join(f"{n} {catalan_number(n)}\n" for n in range(600))
    assert LinearODE.guess(text) == LinearODE.guess([catalan_number(n) for n in range(20)])
