"""A lesson's text as HTML: Markdown, $formulas$ as MathML, [[glossary terms]], {{numbers}} from the run and links."""

import re
import tomllib
from collections.abc import Callable, Iterator
from functools import cache
from html import escape
from pathlib import Path
from xml.etree import ElementTree

from latex2mathml.converter import convert
from markdown_it import MarkdownIt

from ..errors import InputError, excerpt
from .prices import is_price

_markdown = MarkdownIt("commonmark", {"html": False}).disable("image").enable("table")
_SPECIAL = re.compile(
    r"""
      \$\$ (?P<block>.+?) \$\$                                          # $$x + y$$
    | (?<!\\) \$ (?P<inline>[^$]+?) \$                                  # $x + y$
    | \[\[ (?P<term>.+?) \]\]                                           # [[rollout]]
    | \{\{ (?P<fact>.+?) \}\}                                           # {{best}}
    | \[ (?P<words>[^][]+) \] \( (?P<mark>(?:node|choice):[\d,]*) \)    # [this node](node:0,1)
    """,
    re.DOTALL | re.VERBOSE,
)
_MATH_TAGS = {
    "math",
    "mrow",
    "mi",
    "mn",
    "mo",
    "mtext",
    "mspace",
    "mfrac",
    "msqrt",
    "mroot",
    "msub",
    "msup",
    "msubsup",
    "munder",
    "mover",
    "munderover",
    "mstyle",
    "mtable",
    "mtr",
    "mtd",
}
_MATH_ATTRIBUTES = {"display", "mathvariant", "stretchy", "fence", "form", "width", "displaystyle"}
# Private-use characters, which Markdown leaves alone.
_SLOT = re.compile("\ue000(\\d+)\ue001")


@cache
def glossary() -> dict[str, str]:
    return tomllib.loads((Path(__file__).parent / "glossary.toml").read_text("utf-8"))


def to_html(text: str, fact: Callable[[str], str], link: Callable[[str], str] = str) -> str:
    """`fact` gives a number by its name. `link` gives what [words](node:0,1) or [words](choice:2) light up."""
    text = _SLOT.sub("", text)
    # Markdown would garble the special parts, so numbered slots stand in for them while it runs.
    pieces: list[str] = []
    with_slots = ""
    done = 0
    for found in _special_parts(text):
        with_slots += text[done : found.start()] + _slot(len(pieces))
        pieces.append(_special_html(found, fact, link))
        done = found.end()
    with_slots += text[done:]
    return _SLOT.sub(lambda slot: pieces[int(slot[1])], _markdown.render(with_slots))


def _slot(number: int) -> str:
    return f"\ue000{number}\ue001"


def _special_html(found: re.Match[str], fact: Callable[[str], str], link: Callable[[str], str]) -> str:
    if found["term"]:
        return _term(found["term"])
    if found["mark"]:
        words = re.sub(r"\{\{(.+?)\}\}", lambda named: fact(named[1].strip()), found["words"])
        target = link(found["mark"])
        return f'<span data-link="{escape(target)}">{escape(words)}</span>'
    if found["fact"]:
        return escape(fact(found["fact"].strip()))
    if found["block"]:
        return _formula(found["block"], "block")
    return _formula(found["inline"], "inline")


def _special_parts(text: str) -> Iterator[re.Match[str]]:
    position = 0
    while found := _SPECIAL.search(text, position):
        before = text[: found.start()]
        if found["inline"] and (_is_in_code(before) or is_price(before, found["inline"], text[found.end() :])):
            # Only this sign is passed over, since the next one may open a formula.
            position = found.start() + 1
        else:
            yield found
            position = found.end()


def _is_in_code(before: str) -> bool:
    """Whether a backtick is open after this text, as in `$HOME`."""
    _, _, paragraph = before.rpartition("\n\n")
    return paragraph.count("`") % 2 == 1


def _term(written: str) -> str:
    """[[term]], or [[term|the words to show]]."""
    term, _, shown = " ".join(written.split()).partition("|")
    meaning = glossary().get(term) or glossary().get(term.lower())
    if meaning is None:
        raise InputError(f"The glossary has no term {excerpt(term)}.")
    return (
        f'<dfn tabindex="0" data-meaning="{escape(meaning)}" '
        f'aria-description="{escape(meaning)}">{escape(shown or term)}</dfn>'
    )


@cache
def _formula(latex: str, display: str) -> str:
    try:
        if latex.count("{") != latex.count("}"):
            raise ValueError
        root = ElementTree.fromstring(convert(latex, xmlns="", display=display))
    except Exception:  # the converter has an exception class of its own for each slip
        raise InputError(f"The formula {excerpt(latex)} cannot be read.") from None
    for element in root.iter():
        if element.tag not in _MATH_TAGS or (element.text or "").startswith("\\"):
            raise InputError(f"The formula {excerpt(latex)} uses something that cannot be shown.")
        element.attrib = {name: value for name, value in element.attrib.items() if name in _MATH_ATTRIBUTES}
    return ElementTree.tostring(root, encoding="unicode", short_empty_elements=False)
