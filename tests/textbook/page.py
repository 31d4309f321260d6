"""The code panel, read from its HTML as a visitor would read it."""

import re
from functools import lru_cache
from html import unescape
from typing import NamedTuple

from mcts_viz.web.explore.code_parts import code_parts


class Shown(NamedTuple):
    text: str  # as in the file, with its indentation and its mark
    classes: list
    function: str
    values: dict
    remark: str


@lru_cache(maxsize=50)
def lines_of(section):
    return [read(line) for line in section.split("</div>")[:-1]]


@lru_cache(maxsize=2000)
def read(line):
    classes, function, inside = re.search(r'<div class="(.*?)".*?data-function="(.*?)">(.*)', line).groups()
    indent, code = re.search(r'<code style="--indent:(\d+)">(.*)</code>', inside).groups()
    text = " " * int(indent) + unescape(re.sub(r"<.*?>", "", code))
    for mark in re.findall(r"<small.*?>(\w+)", inside):
        text += f"  # {mark}"
    values = {name: unescape(value) for name, value in re.findall(r"<samp>(.*?) = <b>(.*?)</b>", inside)}
    remark = unescape("".join(re.findall(r"<em>(.*?)</em>", inside)))
    return Shown(text, classes.split(), function, values, remark)


class Panel:
    """`lines` and `ran` are by line number."""

    def __init__(self, moment):
        parts = code_parts(moment)
        self.note = parts.pop("code-note").content["text"]
        self.lines = dict(enumerate((line for part in parts.values() for line in lines_of(part.content["html"])), 1))
        self.ran = {number: line for number, line in self.lines.items() if "ran" in line.classes}
        [self.lit] = [line for line in self.ran.values() if "lit" in line.classes]
