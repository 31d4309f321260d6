"""Dollar signs in a lesson's text."""

import re

import pytest

from mcts_viz.lessons.prose import to_html


def shown(text, fact="9"):
    """With ƒ for each formula."""
    html = re.sub("<math.*?</math>", "ƒ", to_html(text, lambda name: fact), flags=re.DOTALL)
    return " ".join(re.sub("<.*?>", "", html).split())


@pytest.mark.parametrize(
    "text",
    [
        "$5 and $7",
        "It costs $5, $7.50 or $1,200.",
        "$5-$7, $5–$7 or $5/$7",
        "$5k or $.50 ($3 each)",
        "US$5 and US$7",
        "$5 (US$7)",
        "A$5/A$7",
        "$5 a kilo, $7 a box",
        "$5 + $7 = $12",
        "from -$5 to $-7",
        "Pay $5.\n\nAll prices are in $.",
        "$ 5 and $ 7",
        "5$ and 7$",
        "5 $, 7 $ or 9 $",
        "5$ oder 7,50$",
        "$5 或 $7",
    ],
)
def test_prices_stay_text(text):
    assert shown(text) == " ".join(text.split())


def test_a_sign_in_code_opens_no_formula():
    assert shown("`$HOME` and `$PATH`, but $x$") == "$HOME and $PATH, but ƒ"


@pytest.mark.parametrize(
    "latex",
    [
        *("x", "5", "2n", "-1", "2^n", "2 + 3", "0.5 c", "1/2", "2 ab", "5!", "2|x|", "1, 2, 3", "1-", "3 = n."),
        *(
            " x + y ",
            " 2 + 3 ",
            "2 + x ",
            " 5",
            "p / w",
            " profit / weight ",
            "win rate",
            "a\n+ b",
            "2 ab + c ",
            "2 log n ",
        ),
        *(r"2 \ln N", r"5 \text{ and } 7 ", r"\times", "^2", "{{a}}^2", " 1 - win / visits "),
    ],
)
@pytest.mark.parametrize(
    "around", ["So {} holds.", "In step 2 {}, as {} says.", "({}) costs $5 and $7", "$5 for each {}"]
)
def test_formulas_stay_formulas(latex, around):
    assert shown(around.replace("{}", f"${latex}$")) == around.replace("{}", "ƒ")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"3$\times$4, the $2^n$th, 2$^n$ and $x$2", "3ƒ4, the ƒth, 2ƒ and ƒ2"),
        ("$5:\n\n$$x$$\n\n$7", "$5: ƒ $7"),
        ("**$5** and *$7*", "$5 and $7"),
        ("| a | b |\n|-|-|\n|$5|$7|", "a b $5 $7"),
        ("$5 by [[rank]] and {{best}}, or $7", "$5 by rank and 9, or $7"),
        ("${{best}} against ${{bound}}", "$9 against $9"),
        (r"\$x and \$y, or $5 and \$7", "$x and $y, or $5 and $7"),
        ("5$ for each $x$", "5$ for each ƒ"),
    ],
)
def test_prices_among_other_markup(text, expected):
    assert shown(text) == expected


def test_a_users_name_is_never_markup():
    name = "$a$ or $5 *b* [[rank]]"
    assert shown("{{move}} and [{{move}}](choice:0), $x$", name) == f"{name} and {name}, ƒ"
