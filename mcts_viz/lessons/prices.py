"""Telling the dollar sign of a price from one that opens a formula.

Markdown's usual rule, that a formula has no space just inside its signs, will not do: lessons may hold `$ x + y $`.
So two signs enclose a formula unless the first stands at an amount, and the rest does not read as one.
"""

import re

_AMOUNT = r"(?:[-−]?\.?\d|\{\{[\w: -]+\}\})"  # a number, or one that the run supplies
_STARTS_WITH_AMOUNT = re.compile(_AMOUNT)
_ENDS_WITH_AMOUNT = re.compile(r"(?:\d|\}\}) ?\Z")
_LATEX_COMMAND = re.compile(r"\\[A-Za-z]")
# Letters beside an operator are a variable's name.
_WORD = re.compile(r"(?<!\S)(?<![-+*/=<>] )[^\W\d_]{2,}[,.:;!?]?(?!\S)(?! [-+*/=<>] )")
_ENDS_LIKE_A_FORMULA = re.compile(r"[\w)\]}!'%]\Z")
_STARTS_LIKE_A_FORMULA = re.compile(r"[\w\\($]")
_GOES_ON_LIKE_A_SENTENCE = re.compile(r"[\s,.;:!?)*/][^=^_<>+]*\Z")
_ENDS_WITH_A_COUNTRY = re.compile(r"[\s(/–-][A-Z]{1,3}\Z")  # as in US$7
_NEXT_IN_A_LIST = re.compile(r"[,;] [\d.,]+ ?\Z")


def is_price(before: str, between: str, after: str) -> bool:
    """Whether the first of two dollar signs belongs to a price, given the text before, between and after them."""
    if _LATEX_COMMAND.search(between):
        return False
    return _leads_an_amount(between, after) or _follows_an_amount(before, between)


def _leads_an_amount(between: str, after: str) -> bool:
    """As in "$5 and $7", "$5-$7" and "$5 for each $x$", but not in "$2n$" or "$2 + x $"."""
    words = len(_WORD.findall(between))
    are_two_prices = _STARTS_WITH_AMOUNT.match(between.lstrip()) and _STARTS_WITH_AMOUNT.match(after.removeprefix(" "))
    if are_two_prices and (words > 0 or _ENDS_WITH_A_COUNTRY.search(between)):
        return True
    if not _STARTS_WITH_AMOUNT.match(between) or _ENDS_LIKE_A_FORMULA.search(between):
        return False
    second_sign_opens = bool(_STARTS_WITH_AMOUNT.match(after) or _STARTS_LIKE_A_FORMULA.match(after))
    return words > 1 or second_sign_opens


def _follows_an_amount(before: str, between: str) -> bool:
    """As in "5$ and 7$" and "5 $, 7 $", but not in "2$^n$" or "in step 2 $ x = 3 $"."""
    if not (_ENDS_WITH_AMOUNT.search(before) and _GOES_ON_LIKE_A_SENTENCE.match(between)):
        return False
    if before.endswith(" ") and not _ENDS_WITH_AMOUNT.search(between):
        return False
    return bool(_WORD.search(between) or _NEXT_IN_A_LIST.match(between))
