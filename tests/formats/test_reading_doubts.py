"""Files that could be misread: errors in cells, several instances or constraints, and what has to be assumed."""

import json
import re
from itertools import product

import pytest

from mcts_viz import InputError, Search, load
from mcts_viz.formats.reading.report import OpenQuestion
from tests.conftest import FIXTURES

from .test_readers import contents, reading_of, workbook
from .test_reading_cells import ods, ods_row
from .test_reading_layouts import CASES, MEANT, PAIRS

ERRORS = [
    *("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#GETTING_DATA", "#ERROR!"),
    *("#WERT!", "#NV", "#¡DIV/0!", "#¿NOMBRE?", "#N/D", "#N/B", "#ДЕЛ/0!", "#Н/Д", "#Div/0!", "Err:502", "Fehler:522"),
]
WITH_ERROR = [
    ("time\n5\n{}\n9\n2\n", {"cranes": "2"}),
    ("{}\n5\n9\n2\n", {"cranes": "2"}),
    ("time\n5\n9\n2\n{}\n", {"cranes": "2"}),
    ("time,note\n5,a\n{}\n9,b\n", {"cranes": "2"}),
    ("bay,time\n2,5\n{},9\n1,2\n", {"cranes": "2"}),
    ("4 2\n5\n{}\n9\n2\n", {}),
    ("time,5,{},9,2\ncranes,2\n", {}),
    ("times = [5,\n {},\n 9, 2]\ncranes = 2\n", {}),
    ("{} 7\n21 4\n17 5\n9 2\n", {"columns": "profit,weight", "capacity": "9"}),
    ("16\n34 7\n{} 4\n17 5\n", {}),
    ("{} 16\n34 7\n21 4\n", {}),
    ("34,7\n{},4\n17,5\n", {}),
    ("name,profit,weight\n{0},{0},{0}\na,5,4\nb,6,3\n", {"capacity": "9"}),
    ("name,profit,weight\na,5,4\nb,6,3\n,{},\n", {"capacity": "9"}),
    ("name,profit,weight\na,5,4\nb,6,3\nMax,{},1\n", {"capacity": "9"}),
    ("name,profit,weight\na,5,4\nb,6,3\ncapacity,{}\n", {}),
]


@pytest.mark.parametrize(("text", "hints"), WITH_ERROR)
def test_an_error_in_place_of_a_number_is_named(text, hints):
    for error in ERRORS:
        with pytest.raises(InputError, match=re.escape(error)) as raised:
            reading_of(text.format(error), **hints)
        assert "--" not in str(raised.value)


def test_an_error_in_a_workbook_is_named():
    failed = '<table:table-cell office:value-type="float" office:value="0"><text:p>Err:502</text:p></table:table-cell>'
    books = [workbook(data=[["time"], [5], ["#N/A"], [9]])]
    for cell in (failed, "#WERT!"):
        books.append(ods(f"<table:table>{''.join(map(ods_row, ['time', 5, cell, 9]))}</table:table>"))
    for book in books:
        with pytest.raises(InputError, match="Row 3: the time is the spreadsheet error"):
            reading_of(book, cranes="2")


@pytest.mark.parametrize("rest", ["a,5,4,#N/A\nb,6,3,2\n", "a,5,4,1\nb,6,3,2\nTotal,#N/A,7\n"])
def test_an_error_where_no_number_is_needed_gets_a_note(rest):
    reading = reading_of(f"name,profit,weight,ratio\n{rest}", capacity="9")
    assert contents(reading.problems[0]) == ((5, 6), (4, 3), 9) and "#N/A" in reading.notes[-1]


def test_comments_stay_comments():
    for comment in ("# why?", "#TODO", "#times", "#todo!", "########"):
        assert reading_of(f"3 2\n5\n{comment}\n9\n2\n").problems[0].times == (5, 9, 2)


def test_a_number_too_wide_for_its_column_is_not_lost():
    with pytest.raises(InputError, match="Line 3: #### may be a number"):
        reading_of("time\n5\n######\n9\n", cranes="2")
    assert "####" in reading_of("time\n5\n9\n######\n", cranes="2").notes[0]


INSTANCES = [(19, [(11, 4), (13, 5), (7, 3)]), (12, [(20, 6), (22, 7), (14, 5), (5, 1)])]
HEADS = [("{n} {c}\n", ""), ("{c} {n}\n", ""), ("{n}\n{c}\n", ""), ("{c}\n{n}\n", ""), ("{n}\n", "{c}\n")]
BODIES = {
    "down": lambda items: "".join(f"{profit} {weight}\n" for profit, weight in items),
    "numbered": lambda items: "".join(f"{at} {profit} {weight}\n" for at, (profit, weight) in enumerate(items, 1)),
    "named": lambda items: "".join(f"saw {profit} {weight}\n" for profit, weight in items),
    "across": lambda items: "".join(" ".join(map(str, line)) + "\n" for line in zip(*items, strict=True)),
}


def assert_named(text, word, **hints):
    with pytest.raises(InputError) as raised:
        reading_of(text, **hints)
    assert word in str(raised.value) and "--" not in str(raised.value), text


@pytest.mark.parametrize("body", BODIES)
def test_instances_one_after_another(body):
    frames = [("", ""), ("2\n", ""), ("", "0 0\n")]
    for (head, tail), (first, last), between in product(HEADS, frames, ("", "\n", "Case 7\n")):
        parts = ((between + head + BODIES[body](items) + tail).format(n=len(items), c=c) for c, items in INSTANCES)
        assert_named(first + "".join(parts) + last, "2 instances")


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n5 9 2\n4 2\n1 8 3 3\n",
        "2\n3 2\n5\n9\n2\n4 2\n1\n8\n3\n3\n",
        "9\n11 4\n13 5\n\n12\n20 6\n22 7\n",
        "9\n11 13 7\n4 5 3\n12\n20 22 14\n6 7 5\n",
        "capacity,9\nprofit,weight\n11,4\n13,5\ncapacity,9\nprofit,weight\n20,6\n22,7\n",
        "profit weight\n11 4\n13 5\ncapacity: 9\nprofit weight\n20 6\n22 7\ncapacity: 12\n",
        "instance,profit,weight,capacity\n1,11,4,9\n1,13,5,9\n2,20,6,9\n2,22,7,9\n",
        "set,profit,weight,capacity\n1,11,4,9\n1,13,5,9\n2,20,6,12\n2,22,7,12\n",
        'weights,values,capacity\n"[4, 5]","[11, 13]",9\n"[6, 7]","[20, 22]",12\n',
        "weights,values,capacity\n[4,5],[11,13],9\n[6,7],[20,22],12\n",
        "weights,values,capacity\n4 5,11 13,9\n6 7,20 22,12\n",
        "times,cranes\n5 9 2,2\n1 8 3,2\n",
        json.dumps([{"weights": [4, 5], "values": [11, 13], "capacity": c} for c in (9, 12)]),
        json.dumps({"cases": [{"items": [{"weight": 4, "value": 11}], "capacity": c} for c in (9, 12)]}),
        json.dumps({name: {"weights": [4, 5], "values": [11, 13], "capacity": 9} for name in "ab"}),
        "\n".join(json.dumps({"weights": [4, 5], "values": [11, 13], "capacity": c}) for c in (9, 12)),
        f"tests = {[{'weights': [4, 5], 'values': [11, 13], 'capacity': c} for c in (9, 12)]}",
        "tests = [([4, 5], [11, 13], 9), ([6, 7], [20, 22], 12)]",
        "weights = [4, 5]\nvalues = [11, 13]\ncapacity = 9\nweights = [6, 7]\nvalues = [20, 22]\ncapacity = 12",
        "weights,4,5,3\nvalues,11,13,7\ncapacity,9\n\nweights,6,7,5\nvalues,20,22,14\ncapacity,12\n",
    ],
)
def test_other_files_of_several_instances(text):
    assert_named(text, "instances")


def test_a_table_that_adds_up_like_instances_by_chance_can_be_read():
    text = "2,9\n5,4\n6,3\n2,8\n7,1\n4,4\n"
    assert reading_of(text, columns="profit,weight", capacity="9", first_line="item").problems[0].variables == 6
    assert_named(text.replace(",", " "), "2 instances", columns="profit,weight")
    assert reading_of("profit,weight\n" + text, capacity="9").problems[0].variables == 6


@pytest.mark.parametrize(
    "text",
    [
        "4 10 8\n30 4 5\n28 5 4\n17 3 3\n9 1 2\n",
        "4\n10 8\n30 4 5\n28 5 4\n17 3 3\n9 1 2\n",
        "10 8\n4\n30 4 5\n28 5 4\n17 3 3\n9 1 2\n",
        "4\n30 4 5\n28 5 4\n17 3 3\n9 1 2\n10 8\n",
        "20 18\n30 4 5\n28 5 4\n17 3 3\n9 1 2\n",
        "4 10 8\n30 28 17 9\n4 5 3 1\n5 4 3 2\n",
        "4 10 8\nsaw 30 4 5\npot 28 5 4\nnet 17 3 3\noar 9 1 2\n",
        "4 2\n10 8\n30 4\n28 5\n17 3\n9 1\n",
        "name,value,weight,volume\na,30,4,5\nb,28,5,4\ncapacity,,10,8\n",
        "name,value,weight,volume\na,30,4,5\nb,28,5,4\nmax weight,10\nmax volume,8\n",
        "value,weight,volume,capacity,max volume\n30,4,5,10,8\n28,5,4,10,8\n",
        "capacity: 10 8\nvalue weight volume\n30 4 5\n28 5 4\n",
        '{"capacity": 9, "items": [{"value": 3, "weight": [4, 5]}, {"value": 2, "weight": [1, 2]}]}',
        '{"max_weight": 9, "max_volume": 8, "items": [{"value": 3, "weight": 4, "volume": 5}]}',
    ],
)
def test_several_constraints(text):
    assert_named(text, "constraint")


def test_an_item_may_be_called_like_a_capacity():
    assert reading_of("name,profit,weight\nbudget,5,4\nmap,3,2\n", capacity="9").problems[0].profits == (5, 3)


def test_titles_beside_numbers():
    with pytest.raises(OpenQuestion, match="Name all 5"):
        reading_of("weight,price,1,2,3\n2,70,0,70,70\n5,160,0,1,2\n", capacity="9")
    text = "Masse brute,Apport,,1,2\n2,70,pot,0,70\n5,160,tent,0,70\n"
    problem = reading_of(text, capacity="9", columns="weight,profit,name,ignore,ignore").problems[0]
    assert contents(problem) == ((70, 160), (2, 5), 9)
    with pytest.raises(InputError, match="Line 1: the weight is 'two'"):
        reading_of("two,70\n5,160\n", capacity="9", columns="weight,profit")


@pytest.mark.parametrize("text", ["34,7\n21,x\n17,5\n9,2\n", "profit,weight\n34,7\n21,-4\n", "a,b\nx,5\ny,6\n"])
def test_no_question_is_asked_if_no_answer_would_help(text):
    with pytest.raises(InputError, match=r"Line [23]") as raised:
        reading_of(text)
    assert not isinstance(raised.value, OpenQuestion) and "--" not in str(raised.value)


VALUES = {"--capacity": "16", "--cranes": "1"}


def suggestions(message):
    """Each flag that a message names with a value, or that takes any number."""
    found = re.findall(r"(--[a-z-]+)(?: (\w+(?:,\w+)+|item|header|cranes|knapsack|point|comma|\d+)\b)?", message)
    return [(flag, value or VALUES[flag]) for flag, value in found if value or flag in VALUES]


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted({case["file"] for case in CASES}))
def test_every_flag_that_is_suggested_works(file, cli):
    def follow(flags):
        words = [word for pair in flags.items() for word in pair]
        status, _, said = cli("solve", FIXTURES / "cases" / file, "--method", "greedy", *words)
        further = [(flag, value) for flag, value in suggestions(said) if flag not in flags]
        assert status == 0 or further or (not flags and "--" not in said), (flags, said)
        for flag, value in further:
            follow(flags | {flag: value})

    follow({})


@pytest.mark.parametrize("how", [[], ["--workers", "2"], ["--method", "exact"]])
def test_the_assumed_order_stands_in_the_result(how, cli):
    solve = ["solve", FIXTURES / "cases" / "weight-first.txt", *how]
    assert "profit, then weight" in cli(*solve)[1]
    (assumption,) = json.loads(cli(*solve, "--json")[1])["assumptions"]
    assert "--columns weight,profit" in assumption
    assert "assum" not in cli(*solve, "--json", "--columns", "profit,weight")[1].lower()


def test_the_assumed_order_stands_in_a_result_in_python():
    path = FIXTURES / "cases" / "capacity-first.txt"
    with pytest.warns(UserWarning) as warned:
        problem = load(path)
    result = Search(problem).run()
    assert contents(problem) == MEANT and any("profit, then weight" in str(one.message) for one in warned)
    assert "profit, then weight" in result.assumptions[0] and "profit, then weight" in result._repr_html_()
    assert Search(load("small-ship")).result.assumptions == ()


@pytest.mark.parametrize(
    "text", ["10 5\n" + PAIRS, "10 5\n34 21 17 40 9\n7 4 5 9 2\n", "9 3\n1 2 3\n8 6 5\n7 4 5\n", "6 3\n5 4 3\n3 2 6\n"]
)
def test_a_ship_that_is_also_a_knapsack_is_asked_about(text, cli, tmp_path):
    (tmp_path / "either.txt").write_text(text)
    solve = ["solve", tmp_path / "either.txt", "--method", "greedy", "--json"]
    status, _, said = cli(*solve)
    kinds = [json.loads(cli(*solve, *flag)[1])["problem"] for flag in suggestions(said)]
    assert status == 2 and sorted(kinds) == ["cranes", "knapsack", "knapsack"]
