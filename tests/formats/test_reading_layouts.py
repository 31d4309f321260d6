"""One instance in the many shapes that people give it: read as it was meant, or refused with the cause."""

import csv
import json
import re
from itertools import product

import pytest

from mcts_viz import InputError
from mcts_viz.formats.reading.report import OpenQuestion
from tests.conftest import FIXTURES

from .test_readers import contents, reading_of

PROFITS, WEIGHTS, CAPACITY, OPTIMUM = (34, 21, 17, 40, 9), (7, 4, 5, 9, 2), 16, 74
MEANT = (PROFITS, WEIGHTS, CAPACITY)
PAIRS = "34 7\n21 4\n17 5\n40 9\n9 2\n"
ACROSS = "34 21 17 40 9\n7 4 5 9 2\n"
CASES = list(csv.DictReader((FIXTURES / "cases" / "cases.csv").read_text("utf-8").splitlines()))


def notes_of(data, **hints):
    return " ".join(reading_of(data, **hints).notes)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['flags']}")
def test_files_that_were_once_misread(case, cli, monkeypatch):
    monkeypatch.chdir(FIXTURES / "cases")
    status, output, errors = cli("solve", case["file"], *case["flags"].split(), "--json")
    said = errors.replace(case["file"], "").lower()
    if case["objective"] == "any":
        assert status == 0 and json.loads(output)["objective"] is not None
    elif case["objective"]:
        assert json.loads(output)["objective"] == int(case["objective"])
    else:
        assert (status, said.count("\n")) == (2, 1)
    assert case["mentions"].lower() in said and not (case["never"] and case["never"] in said)


SURROUNDINGS = [
    ("5 16\n", ""),
    ("16 5\n", ""),
    ("5\n16\n", ""),
    ("16\n5\n", ""),
    ("5\n", "16\n"),
    ("16\n", ""),
    ("", "16\n"),
    ("5 16\n", "74\n"),
    ("16\n", "74\n"),
    ("5 16 74\n", ""),
    ("n=5 W=16\n", "optimum: 74\n"),
    ("n capacity\n5 16\n", ""),
    ("A small test\n5 16\n", ""),
]
BLOCKS = {
    "profit,weight": [list(item) for item in zip(PROFITS, WEIGHTS, strict=True)],
    "weight,profit": [list(item) for item in zip(WEIGHTS, PROFITS, strict=True)],
    "id,weight,profit": [list(item) for item in zip(range(1, 6), WEIGHTS, PROFITS, strict=True)],
    "name,profit,weight": [list(item) for item in zip(["saw", "pot", "net", "oar", "cup"], *MEANT[:2], strict=True)],
}


@pytest.mark.parametrize(("above", "below"), SURROUNDINGS)
def test_any_block_under_any_header(above, below):
    for (columns, items), across, separator, titled in product(BLOCKS.items(), (False, True), " ,;\t", (False, True)):
        rows = [columns.split(","), *items] if titled else items
        lines = zip(*rows, strict=True) if across else rows
        body = "".join(separator.join(map(str, line)) + "\n" for line in lines)
        text = above.replace(" ", separator) + body + below
        hints = {} if titled else {"columns": columns}
        assert contents(reading_of(text, **hints).problems[0]) == MEANT, text
        assert contents(reading_of(text, capacity="16", **hints).problems[0]) == MEANT, text


def test_a_convention_is_said_with_the_flag_that_changes_it():
    for text in ("5 16\n" + PAIRS, "2\n1 34 7\n2 21 4\n16\n"):
        reading = reading_of(text)
        (flag,) = re.findall(r"--columns ([\w,]+)", " ".join(reading.notes))
        swapped = reading_of(text, columns=flag)
        assert swapped.problems[0].weights == reading.problems[0].profits
        assert reading.problems[0].assumptions and not swapped.problems[0].assumptions


def test_a_comment_may_title_the_columns():
    assert reading_of("5 16\n# weight value\n" + PAIRS).problems[0].weights == PROFITS


@pytest.mark.parametrize(
    ("text", "hints", "other", "sizes"),
    [
        ("2,9\n5,4\n6,3\n", {"columns": "profit,weight", "capacity": "9"}, "item", (2, 3)),
        ("7,9\n5,4\n6,3\n", {"columns": "profit,weight", "capacity": "9"}, "header", (3, 2)),
        ("3\n5\n9\n2\n", {"cranes": "2"}, "item", (3, 4)),
    ],
)
def test_a_first_line_that_could_be_either_has_a_flag_for_the_other(text, hints, other, sizes):
    assert f"--first-line {other}" in notes_of(text, **hints)
    both = (reading_of(text, **hints), reading_of(text, first_line=other, **hints))
    assert tuple(reading.problems[0].variables for reading in both) == sizes


def test_a_warning_when_no_item_fits():
    assert "No item fits" in notes_of("2 3\n5 4\n6 9\n") and "No item fits" not in notes_of("2 4\n5 4\n6 9\n")


def test_a_last_number_that_cannot_be_the_optimum_is_not_called_one():
    best = max(
        sum(p * x for p, x in zip(PROFITS, taken, strict=True))
        for taken in product((0, 1), repeat=5)
        if sum(w * x for w, x in zip(WEIGHTS, taken, strict=True)) <= CAPACITY
    )
    assert "known optimum" in notes_of(f"5 16\n{PAIRS}{best}")
    assert "cannot be the optimum" in notes_of(f"5 16\n{PAIRS}{best}", columns="weight,profit")


@pytest.mark.parametrize(
    "text",
    [
        "int: n = 5; % five\narray[1..n] of int: w = [7,4,5,9,2];\narray[1..n] of int: v = [34,21,17,40,9];\nC = 16;",
        "capacity=16; ITEM={A,B,C,D,E}; profit=array1d(ITEM,[34,21,17,40,9]); size=[7,4,5,9,2];",
        "/* weight = [1 1 1 1 1]; */\nnbItems = 5;\nvalue = [34 21 17 40 9];\nweight = [7 4 5 9 2];\nmaxWeight = 16;",
        "weights = np.array([7, 4, 5,\n  9, 2])\nvalues: list[int] = [34, 21, 17, 40, 9]\ncap = 16\nbest = [0] * 17",
        "values = (34, 21, 17, 40, 9)\nweights = [[7, 4, 5, 9, 2]]\ncapacities = [16]",
        "#define W 16\nint val[] = {34, 21, 17, 40, 9};\nint wt[5] = {7, 4, 5, 9, 2};\nfor (w = 0; w <= W; w++) {}",
        "vector<int> weights{7, 4, 5, 9, 2}, profits{34, 21, 17, 40, 9}; const int CAPACITY = 16;",
        "{'weights': [7, 4, 5, 9, 2], 'values': [34, 21, 17, 40, 9], 'capacity': 16}",
        f"items = {[{'value': p, 'weight': w} for p, w in zip(PROFITS, WEIGHTS, strict=True)]}\ncapacity = 16",
        f"v = {dict(zip('abcde', PROFITS, strict=True))}\nw = {{'e': 2, 'd': 9, 'c': 5, 'b': 4, 'a': 7}}\nlimit = 16",
        "b = 3\ncount = 0\nweights = [7, 4, 5, 9, 2]\nvalues = [34, 21, 17, 40, 9]\ncapacity = 16",
        "weights: 7, 4, 5,\n 9, 2\nvalues: 34, 21, 17,\n 40, 9\ncapacity: 16",
        "weights:7,4,5,9,2\nvalues:34,21,17,40,9\nsize:5\ncapacity:16\n",
        "weights\n7 4 5 9 2\nvalues\n34 21 17 40 9\ncapacity\n16\n",
    ],
)
def test_named_lists(text):
    assert contents(reading_of(text).problems[0]) == MEANT


@pytest.mark.parametrize(
    ("titles", "capacity", "encoding"),
    [
        ("Objeto;Peso (kg);Beneficio", "Peso máximo", "utf-8"),
        ("nome;Peso do item;Valor do item", "Capacidade da mochila", "cp1252"),
        ("Objet;Poids;Valeur (€)", "Capacité du sac à dos", "utf-8"),
        ("Gegenstand;Gewicht in kg;Nutzen", "Kapazität", "cp1252"),
        ("oggetto;pesi;valori", "capacità", "utf-8"),
        ("naam;gewicht;waarde", "capaciteit", "utf-8"),
        ("物品名称;重量;价值", "背包容量", "gb18030"),
        ("名稱;重量;價值", "最大重量", "big5"),
    ],
)
def test_titles_in_other_languages(titles, capacity, encoding):
    problem = reading_of(f"{titles}\nx;7;34\ny;4;21\n{capacity};16\n".encode(encoding)).problems[0]
    assert (contents(problem), problem.names) == (((34, 21), (7, 4), 16), ("x", "y"))


def test_a_loose_title_yields_to_a_plain_one_and_is_said():
    assert reading_of("size,price,weight,value\n1,2,3,4\n", capacity="5").problems[0].weights == (3,)
    loose = reading_of("cost,value\n3,4\n", capacity="5")
    assert loose.problems[0].weights == (3,) and "'cost' as the weight" in loose.notes[0]
    assert reading_of("cost,weight\n3,4\n", capacity="5").problems[0].profits == (3,)


@pytest.mark.parametrize(
    ("text", "hints"),
    [
        ("4\n2\n5\n9\n2\n1\n", {}),
        ("2 4\n5\n9\n2\n1\n", {}),
        ("4,2\n5\n9\n2\n1\n", {}),
        ("4 2 # bays, cranes\n5 9 2\n1\n", {}),
        ("4 2\n5 9 2 1\n11\n", {}),
        ("4 2\n1 5\n2 9\n3 2\n4 1\n", {"columns": "bay,time"}),
        ("bay,1,2,3,4\ntime,5,9,2,1\ncranes,2\n", {}),
        ("Bucht;Zeit\n2;9\n1;5\n3;2\n4;1\nKräne;2\n", {}),
        ("cranes: 2\ntimes: 5, 9, 2, 1\n", {}),
        ("p = [5, 9, 2, 1];\nm = 2;\n", {}),
    ],
)
def test_ships_in_other_shapes(text, hints):
    assert contents(reading_of(text, **hints).problems[0]) == ((5, 9, 2, 1), 2)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("max: 3x + 2y;\nc1: 2x + y <= 4;\n", "LP format"),
        ("NAME K\nROWS\n N gain\nCOLUMNS\n x gain 3\nENDATA\n", "MPS format"),
        ("param capacity := 16;\nparam weight := 1 7 2 4;\n", "AMPL"),
        ("int: n;\nconstraint load <= capacity;\nsolve maximize gain;\n", "without its data"),
        ("4 2 0\n1 2 3 4\n5 6 7 8\n1 1 1 1\n10 3\n", "4 items with 2 weights each"),
        ("3 2\n5 1 2\n6 2 3\n7 3 4\n5 6\n", "multi-constraint"),
        ("values = [1, 2]\nweights = [[1, 2], [3, 4]]\ncapacities = [3, 4]\n", "multi-constraint"),
        ("value = [1, 2]\nweight = [1, 2]\nvolume = [3, 4]\nmaxWeight = 2\nmaxVolume = 5\n", "multi-constraint"),
        ('{"values": [1, 2], "weights": [1, 2], "capacities": [3, 4]}', "2 capacities"),
        ("2\n2 5\n1 2\n3 4\n1 5\n2 2\n", "2 instances"),
        ("90 2 100 18 114 42 136\n91 2 100 55 29 81 64\n", "a whole instance"),
        ("[4,4,1,0,2,1,1]\n[9,8,7,6]\n[1,2,3,4]\n[0,0]\n[1,3]\n", "different crane problem"),
        ("times = [5, 9]\ncranes = 2\nprecedences = [[1, 2]]\n", "different crane problem"),
        ("weights = [7, 4, 5]\ncapacity = 9\n", "side by side"),
        ("5 16\n34 7 21 4 17 5 40 9 9 2\n", "in one run"),
        ("n = 6;\ncapacity = 9;\nweights = [7, 4];\nvalues = [3, 2];\n", "announces 6 items"),
        ("weights = [7, 4, 5]\nvalues = [3, 2]\n", "differ in length"),
        ("6 16\n" + ACROSS, "announces 6 items"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xls"),
    ],
)
def test_what_is_not_read_is_named_and_offered_no_flag(text, named):
    with pytest.raises(InputError, match=named) as raised:
        reading_of(text)
    assert "--" not in str(raised.value)


@pytest.mark.parametrize(
    "text",
    ["6 16\n1 7 34\n2 4 21\n3 5 17\n", "23\n31\n29\n44\n", "3 16\n7\n4\n5\n", "task,time,points\na,1,2\n", ACROSS],
)
def test_a_knapsack_hears_nothing_of_bays(text):
    for hints in ({"capacity": "16"}, {"problem": "knapsack"}):
        with pytest.raises(InputError) as raised:
            reading_of(text, **hints)
        assert not re.search("bay|crane|ship", str(raised.value))


@pytest.mark.parametrize(
    "text",
    [PAIRS, ACROSS, "5 16\n" + ACROSS, "7 34 saw\n4 21 pot\n", "5 9\n1 7 34\n2 4 21\n3 5 8\n4 1 1\n5 2 2\n"],
)
def test_both_orders_are_offered_and_both_fit(text):
    with pytest.raises(OpenQuestion) as raised:
        reading_of(text, capacity="16")
    one, other = (
        reading_of(text, capacity="16", columns=columns).problems[0]
        for columns in re.findall(r"--columns ([\w,]+\w)", str(raised.value))
    )
    assert (one.profits, one.weights) == (other.weights, other.profits) and {one.profits[0], one.weights[0]} == {7, 34}


LISTS = "values = [34, 21, 17, 40, 9]\nweights = [7, 4, 5, 9, 2]\n"


@pytest.mark.parametrize(
    "text",
    [
        "values = [34, 21, 17, 40, 9]\nweights = 7, 4, 5, 9, 2\ncapacity = 16",
        "weights, values = [7, 4, 5, 9, 2], (34, 21, 17, 40, 9)\ncapacity = 16",
        f"{LISTS}n, capacity = 5, 16",
        f"length - 5, capacity 16\n{LISTS}",
        f"{LISTS}M = 16",
        "values = [34, 21, 17, 40, 9]\nweights = 7,4,5,9,2\ncapacity = 16",
        f"{LISTS}m = 1\nW = 16",
    ],
)
def test_other_ways_to_name_numbers(text):
    assert contents(reading_of(text).problems[0]) == MEANT


def test_items_may_be_built_by_a_class():
    for new in ("", "new "):
        items = ", ".join(f'{new}Item("x", {w}, {p})' for p, w in zip(PROFITS, WEIGHTS, strict=True))
        reading = reading_of(f"items = [{items}]\ncapacity = 16", columns="name,weight,profit")
        assert contents(reading.problems[0]) == MEANT


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("capacity = 2 * 8", "Line 3: 'capacity' is not written out"),
        ("capacity = 1,000", "Line 3: 'capacity' is not written out"),
        ("int W = read();", "Line 3: 'W' is not written out"),
        ("capacity = 10\ncapacity = 16", "10 in line 3 or the 16 in line 4"),
        ("W = 16\nc = 2", "16 in line 3 or the 2 in line 4"),
    ],
)
def test_a_capacity_that_cannot_be_read_is_not_called_missing(rest, cause):
    with pytest.raises(OpenQuestion, match=cause):
        reading_of(LISTS + rest)
    assert contents(reading_of(LISTS + rest, capacity="16").problems[0]) == MEANT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("values = [1, 2]\nweights = [2 * v for v in values]", "Line 2: 'weights' is not written out"),
        ("values = [1] + [2, 3]\nweights = [4, 5] + [6]", "Line 1: 'values' is not written out"),
        (f"{LISTS}bin_capacities = [9, 9]", "multiple knapsack"),
    ],
)
def test_lists_that_cannot_be_read_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        reading_of(text, capacity="16")


def test_notes_on_a_program_say_only_what_matters():
    assert "Line 3 adds to 'weights'" in notes_of(f"{LISTS}weights.append(3)\nvalues.append(8)", capacity="16")
    assert not notes_of(f"{LISTS}W = 16\ni = 0\ntotal = 0", capacity="16")
    assert not notes_of("2 16\n1 7 34\n2 4 21\n", columns="ignore,weight,profit")


@pytest.mark.parametrize("end", ["0 0", "EOF"])
def test_an_end_mark_after_the_counted_items(end):
    reading = reading_of(f"5 16\n{PAIRS}{end}\n")
    assert contents(reading.problems[0]) == MEANT and "line 7" in reading.notes[0]


def test_a_capacity_that_may_be_a_wrong_count_is_said_to_be_no_count():
    assert "does not count the 5 items" in notes_of(f"6\n{PAIRS}")
    assert "does not count" not in notes_of(f"16\n{PAIRS}")


def test_weights_under_a_count_and_a_capacity_are_one_list():
    with pytest.raises(InputError, match="side by side"):
        reading_of("5 16\n7 4 5 9 2\n")


def test_a_last_number_under_an_unknown_label():
    with pytest.raises(InputError, match=r"Line 3: the profit is missing\. If 16 is the capacity, label it"):
        reading_of("name,weight,value\na,7,34\nAllowed,16\n")


@pytest.mark.parametrize("titles", ["Project,Cost,NPV", "Proyecto,Costo,Retorno", "Gegenstaende,Groesse,Ertrag"])
def test_titles_of_budgets_and_without_umlauts(titles):
    problem = reading_of(f"{titles}\nx,7,34\nKapazitaet,16\n").problems[0]
    assert (contents(problem), problem.names) == (((34,), (7,), 16), ("x",))
