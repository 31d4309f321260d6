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
    r"\$\$(?P<block>.+?)\$\$|(?<!\\)\$(?P<inline>[^$]+?)\$|\[\[(?P<term>.+?)\]\]|\{\{(?P<fact>.+?)\}\}"
    r"|\[(?P<words>[^][]+)\]\((?P<mark>(?:node|choice):[\d,]*)\)",
    re.DOTALL,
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
    """`link` gives what [words](node:0,1) or [words](choice:2) light up."""
    pieces: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if found["term"]:
            pieces.append(_term(found["term"]))
        elif found["mark"]:
            words = re.sub(r"\{\{(.+?)\}\}", lambda named: fact(named[1].strip()), found["words"])
            pieces.append(f'<span data-link="{escape(link(found["mark"]))}">{escape(words)}</span>')
        elif found["fact"]:
            pieces.append(escape(fact(found["fact"].strip())))
        else:
            pieces.append(_formula(found["block"] or found["inline"], "block" if found["block"] else "inline"))
        return f"\ue000{len(pieces) - 1}\ue001"

    text = _SLOT.sub("", text)
    marked, done = "", 0
    for found in _special_parts(text):
        marked += text[done : found.start()] + set_aside(found)
        done = found.end()
    marked += text[done:]
    return _SLOT.sub(lambda slot: pieces[int(slot[1])], _markdown.render(marked))


def _special_parts(text: str) -> Iterator[re.Match[str]]:
    position = 0
    while found := _SPECIAL.search(text, position):
        if found["inline"] and is_price(text[: found.start()], found["inline"], text[found.end() :]):
            # Only this sign is passed over, since the next one may open a formula.
            position = found.start() + 1
        else:
            yield found
            position = found.end()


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
