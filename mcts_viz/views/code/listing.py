"""The lines of textbook.py, each with its function, its mark and its colours."""

import ast
import io
import keyword
import tokenize
from functools import cache
from importlib.resources import files
from typing import NamedTuple

FILE_NAME = "textbook.py"
_HEADING = "    # "  # a comment between two methods begins a section


class Mark(NamedTuple):
    """`meaning` is its tooltip. Its lines in the `main_functions` are those to show when its switch is flipped."""

    meaning: str
    main_functions: tuple[str, ...]


MARKS = {
    "heuristic": Mark("Rollouts follow a rule of thumb. On with “Heuristic rollouts”.", ("rollout", "guided_rollout")),
    "domain_reduction": Mark("Skips moves that cannot be better. On with “Domain reduction”.", ("expand",)),
    "pruning": Mark("Closes nodes that cannot beat the best solution. On with “Pruning”.", ("expand", "is_beaten")),
    "beam": Mark("Keeps the best few nodes of each depth. On with “Beam”.", ("cut",)),
    "rank": Mark("Scores by rank instead of by average. On with the policy rank, in Settings.", ("rank_share",)),
    "lottery": Mark(
        "A child may be revisited while another is untried. On unless “Untried first” is ticked in Settings.",
        ("choose", "draw"),
    ),
    "strict": Mark("One failed rollout closes its node. On unless “Forgiving” is ticked in Settings.", ("dead_end",)),
}


class Piece(NamedTuple):
    """A stretch of a line. `kind` says how it is coloured, and is empty for plain code."""

    text: str
    kind: str


class Line(NamedTuple):
    """`code` is the line without its indentation and its comment. `mark` is its own, or that of its block."""

    number: int
    indent: int
    code: str
    pieces: tuple[Piece, ...]
    function: str
    mark: str
    shows_mark: bool

    @property
    def meaning(self) -> str:
        return MARKS[self.mark].meaning

    @property
    def is_main(self) -> bool:
        return bool(self.mark) and self.function in MARKS[self.mark].main_functions


@cache
def source() -> str:
    return files("mcts_viz").joinpath(FILE_NAME).read_text("utf-8")


@cache
def sections() -> tuple[tuple[Line, ...], ...]:
    """The whole file, cut before each heading. A step changes only a few sections, and the others are not sent."""
    cut: list[list[Line]] = [[]]
    for line, text in zip(lines(), source().splitlines(), strict=True):
        if text.startswith(_HEADING):
            cut.append([])
        cut[-1].append(line)
    return tuple(map(tuple, cut))


@cache
def line_in(function: str, beginning: str, mark: str = "") -> Line:
    """The one line of this function that begins so and has this mark."""
    [found] = [
        line for line in lines() if line.function == function and line.mark == mark and line.code.startswith(beginning)
    ]
    return found


@cache
def lines() -> tuple[Line, ...]:
    texts = dict(enumerate(source().splitlines(), start=1))
    tokens = list(tokenize.generate_tokens(io.StringIO(source()).readline))
    comments = {token.start[0]: token.string for token in tokens if token.type == tokenize.COMMENT}
    own_marks = {number: comment[2:] for number, comment in comments.items() if comment[2:] in MARKS}
    coloured = _coloured_stretches(tokens, texts)

    functions: dict[int, str] = {}
    marks: dict[int, str] = {}
    for statement in ast.walk(ast.parse(source())):
        if not isinstance(statement, ast.stmt):
            continue
        assert statement.end_lineno
        for number in range(statement.lineno, statement.end_lineno + 1):
            if isinstance(statement, ast.FunctionDef):
                functions[number] = statement.name
            if statement.lineno in own_marks:
                marks[number] = own_marks[statement.lineno]

    made = []
    for number, text in texts.items():
        code = text.removesuffix(comments.get(number, ""))
        shown = code.rstrip() if number in own_marks else text  # the page sets a mark apart from its line
        indent = len(text) - len(text.lstrip())
        made.append(
            Line(
                number=number,
                indent=indent,
                code=code.strip(),
                pieces=_pieces(shown, indent, coloured.get(number, [])),
                function=functions.get(number, ""),
                mark=marks.get(number, ""),
                shows_mark=number in own_marks,
            )
        )
    return tuple(made)


class _Stretch(NamedTuple):
    start: int
    end: int
    kind: str


def _coloured_stretches(tokens: list[tokenize.TokenInfo], texts: dict[int, str]) -> dict[int, list[_Stretch]]:
    """By line. A docstring may run over several."""
    stretches: dict[int, list[_Stretch]] = {}
    previous = ""
    for token in tokens:
        kind = _kind_of(token, previous)
        previous = token.string
        if not kind:
            continue
        (first, start), (last, end) = token.start, token.end
        for number in range(first, last + 1):
            from_column = start if number == first else 0
            to_column = end if number == last else len(texts[number])
            stretches.setdefault(number, []).append(_Stretch(from_column, to_column, kind))
    return stretches


def _kind_of(token: tokenize.TokenInfo, previous: str) -> str:
    if token.type == tokenize.COMMENT or token.string.startswith('"""'):
        return "prose"
    if token.type in (tokenize.STRING, tokenize.NUMBER):
        return "literal"
    if previous in ("def", "class"):
        return "defined"
    if keyword.iskeyword(token.string):
        return "keyword"
    return ""


def _pieces(text: str, indent: int, stretches: list[_Stretch]) -> tuple[Piece, ...]:
    pieces = []
    done = indent
    for stretch in stretches:
        start = max(done, stretch.start)
        pieces.append(Piece(text[done:start], ""))
        pieces.append(Piece(text[start : stretch.end], stretch.kind))
        done = stretch.end
    pieces.append(Piece(text[done:], ""))
    return tuple(piece for piece in pieces if piece.text)
