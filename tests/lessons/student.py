"""Answers a question from its visible words alone, by the rules that the lessons state. It imports nothing of ours."""

import math
import re
from fractions import Fraction


def numbers(text):
    return [Fraction(found) for found in re.findall(r"-?\d+(?:\.\d+)?", text.replace("−", "-").replace(",", ""))]


def one(text):
    return numbers(text)[-1]


def only_best(scores):
    """The winner, which must not depend on a tie or on rounding."""
    (first, top), (_, second) = sorted(scores.items(), key=lambda entry: -entry[1])[:2]
    assert top - second > 0.02, scores
    return [first]


def child(prompt, table, options):
    parent, rows = int(re.search(r"visited (\d+) times", prompt)[1]), table[1:]
    averages = sorted((one(row[2]) for row in rows), reverse=True)
    assert table[0][2] == "win rate" or len(set(averages)) == len(rows)

    def first_term(average):
        return average if table[0][2] == "win rate" else (averages.index(average) + 1) / sum(range(len(rows) + 1))

    return only_best({name: first_term(one(mean)) + math.sqrt(2 * math.log(parent) / int(n)) for name, n, mean in rows})


def average(prompt, table, options):
    visits, before, result = numbers(re.search(r" has (.*) for it", prompt)[1])
    return round((visits * before + result) / (visits + 1), 2)


def takes(prompt, table, options):
    room, taken = numbers(prompt)[0], []
    for name, _, weight in table[1:]:
        if one(weight) <= room:
            room, taken = room - one(weight), [*taken, name]
    return taken


def breaks(prompt, table, options):
    weights = [one(row[2]) for row in table[1:]]
    return [next(row[0] for count, row in enumerate(table[1:], 1) if sum(weights[:count]) > numbers(prompt)[0])]


def bound(prompt, table, options):
    def worth(term):
        found = numbers(term.rpartition(":")[2].replace(" − ", " less ").replace("max(0,", ""))
        if "⌊" in term:
            return math.floor(found[0] / found[1] * found[2])
        return found[0] + max(0, math.ceil((found[1] - found[2]) / found[3])) if "⌈" in term else sum(found)

    return (sum if "sum" in prompt else max)(worth(term) for _, term in table[1:])


def closes(prompt, table, options):
    stays = [place for place, (_, others) in enumerate(table[1:]) if re.search(r": (open|untried)", others)]
    return [table[max(stays, default=-1) + 2][0]]


def waits(prompt, table, options):
    free, late = {}, []
    for bay, time, crane in zip(*(row[1:] for row in table), strict=True):
        start = max([0, *(end for other, end in free.items() if other >= int(crane))])
        late += [f"bay {bay}"] * (start > free.get(int(crane), 0))
        free[int(crane)] = start + one(time)
    return late


def earliest(prompt, table, options):
    _, time, crane, _ = numbers(prompt)
    return max(one(table[1][1]), one(table[1][1 + int(crane)]) + time)


def removed(prompt, table, options):
    free = {f"crane {crane}": (f"crane {int(crane) - 1}", time) for crane, time in list(zip(*table, strict=True))[1:]}
    return [name for name in options if free[name][0] in options and free[free[name][0]][1] == free[name][1]]


def survives(prompt, table, options):
    ranked, width = sorted(options, key=one), int(numbers(prompt)[0])
    assert one(ranked[width - 1]) < one(ranked[width])
    return [option for option in options if option in ranked[:width]]


_BY_WORDS = {
    "scores highest": child,
    "What is its new": average,
    "Which are those": takes,
    "Which is the break item": breaks,
    "new node's bound": bound,
    "closes with it": closes,
    "must a crane wait": waits,
    "When can crane 0": earliest,
    "domain reduction remove": removed,
    "survive": survives,
}


def work_out(prompt, table, options):
    """The right options' words, or a number. None for a prediction."""
    return next((solve(prompt, table, options) for words, solve in _BY_WORDS.items() if words in prompt), None)
