"""Parts of a text that are no factors: comments, and the column letters of LaTeX's arrays."""

import pytest

from sage_klein import LinearODE, closed_form


def test_a_comment_ends_with_its_line():
    assert LinearODE("y'' + y = x # forced") == LinearODE("y'' + y = x")
    assert LinearODE("# y' = 1\ny' = y # growth\ny(0) = 1") == LinearODE("y' = y, y(0) = 1")
    assert closed_form("2F1(1,1;2;x) # a logarithm") == closed_form("2F1(1,1;2;x)")


@pytest.mark.parametrize(
    "rows, plain",
    [
        (r"\begin{array}c\tfrac12,1\\2\end{array}", "1/2,1"),
        (r"\begin{array} {c} c,1\\2\end{array}", "c,1"),
        (r"\begin{matrix}{c},1\\2\end{matrix}", "c,1"),
    ],
)
def test_only_an_array_has_column_letters(rows, plain):
    assert closed_form(rf"{{}}_2F_1\left({rows};x\right)") == closed_form(f"2F1({plain};2;x)")


def test_a_slot_is_no_comment():
    assert LinearODE("y' = Root [#^3 - 2 &, 1] y # growth") == LinearODE("y' = 2^(1/3) y")
