"""Instance files as people save them."""

import io
import json
import resource
import zipfile
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcts_viz import Cranes, InputError, Knapsack, limits, load, load_all
from mcts_viz.formats.documents.instances import to_csv, to_json
from mcts_viz.formats.reading.report import Hints, OpenQuestion, Reading
from mcts_viz.formats.recognition import read
from tests.conftest import HOSTILE_NAMES, run_command

PACKED = ((19, 12, 7), (10, 3, 4), 12)
NAMES = ("tent", "café", "map")
TABLE = "name,profit,weight,capacity\ntent,19,10,12\ncafé,12,3,12\nmap,7,4,12\n"


def reading_of(data, **hints):
    return read(data.encode() if isinstance(data, str) else data, Hints(**hints), Reading("test"))


def contents(problem):
    return (
        (problem.times, problem.cranes)
        if problem.kind == "cranes"
        else (problem.profits, problem.weights, problem.capacity)
    )


def workbook(**sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


PISINGER = "first\nn 3\nc 12\nz 19\ntime 0.00\n1,19,10,1\n2,12,3,0\n3,7,4,0\n-----\n\n"
LAYOUTS = {
    "n c": "3 12\n19 10\n12 3\n7 4\n",
    "n c with a solution": "3 12\r\n19 10\r\n12 3\r\n7 4\r\n0 1 1 \r\n",
    "n c with tabs and comments": "# mine\n3\t12\n19\t10\n12\t3\n7\t4",
    "kplib": "\n3\n12\n\n19 10\n12 3\n7 4\n",
    "ids from 0": "3\n0 19 10\n1 12 3\n2 7 4\n12\n",
    "ids from 1": "3\n1 19 10\n2 12 3\n3 7 4\n12\n",
    "pisinger": PISINGER,
    "pisinger quoted": "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in PISINGER.splitlines()),
    "numbered rows under a comment": "# one, two\n#,profit,weight,capacity\n1,19,10,12\n2,12,3,\n3,7,4,\n",
    "columns in a list each": json.dumps({"values": [19, 12, 7], "Weights": [10, 3, 4], "capacity": 12}),
}
SPREADSHEETS = {
    "plain": TABLE,
    "bom": b"\xef\xbb\xbf" + TABLE.encode(),
    "utf-16": TABLE.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": TABLE.encode("utf-16-le"),
    "cp1252": TABLE.encode("cp1252"),
    "old mac lines": TABLE.replace("\n", "\r"),
    "declared separator": "sep=;\n" + TABLE.replace(",", ";"),
    "code fence": f"```csv\n{TABLE}```\n",
    "markdown": (
        "| item | value | weight |\n|---|---|---|\n| tent | 19 | 10 |\n| café | 12 | 3 |\n| map | 7 | 4 |\ncapacity: 12"
    ),
    "any order, units, ratio": (
        "WEIGHTS (kg),Ratio,Items,Value [€],Capacity\n10,1.9,tent,19,12\n3,4,café,12,\n4,1.75,map,7,\n"
    ),
    "title, gaps, totals": (
        "Trip 2026;;\nCapacity (kg);12;\n;;\nItem;Value;Weight\ntent;19,0;10\n\ncafé;12;3\nmap;7;4\nTotal;38;17\n"
    ),
    "summary rows": "name,profit,weight\ntent,19,10\ncafé,12,3\nmap,7,4\nAverage,12.7,5.7\nTotal,38,17\nBudget,12,\n",
    "unlabelled totals": "name,profit,weight\ntent,19,10\ncafé,12,3\nmap,7,4\n,38,17\n\ncapacity = 12\n",
    "capacity beside": "name,profit,weight,,capacity,12\ntent,19,10\ncafé,12,3\nmap,7,4\n",
    "capacity under another column": "weight\tprofit\tname\n10\t19\ttent\n3\t12\tcafé\n4\t7\tmap\n\t12\tcapacity\n",
    "units row": "name,profit,weight\n-,€,kg\ntent,$19,10\ncafé,12,3\nmap,7,4\ncapacity,12\n",
    "records": json.dumps(
        {
            "capacity": 12,
            "items": [{"name": n, "value": p, "weight": w} for n, p, w in zip(NAMES, *PACKED[:2], strict=True)],
        }
    ),
    "xlsx": workbook(
        data=[
            ["My trip"],
            [],
            [None, "Item", "Profit", "Weight"],
            *([None, *row] for row in zip(NAMES, *PACKED[:2], strict=True)),
            [None, "capacity", 12.0],
        ]
    ),
}


@pytest.mark.parametrize("form", LAYOUTS)
def test_layouts(form):
    (problem,) = reading_of(LAYOUTS[form]).problems
    assert contents(problem) == PACKED


@pytest.mark.parametrize("form", SPREADSHEETS)
def test_spreadsheets(form):
    (problem,) = reading_of(SPREADSHEETS[form]).problems
    assert (contents(problem), problem.names) == (PACKED, NAMES)


@pytest.mark.parametrize(
    ("data", "hints"),
    [
        ("4 2\n5\n9\n2\n1\n", {}),
        ("4 2\n5 9 2 1\n", {}),
        ("5\n9\n2\n1\n", {"cranes": "2"}),
        ("5, 9, 2, 1", {"cranes": "2"}),
        ("Processing time (min)\n5\n9\n2\n1\n", {"cranes": "2"}),
        ("Values,\nBay,Time\n2,9\n1,5\n3,2\n4,1\nTotal,17\n", {"cranes": "2"}),
        ("cranes: 2\nbay;duration\n0;5\n1;9\n2;2\n3;1\n", {}),
        ('{"times": [5, 9, 2, 1], "cranes": 2}', {}),
    ],
)
def test_ships(data, hints):
    assert contents(reading_of(data, **hints).problems[0]) == ((5, 9, 2, 1), 2)


def test_a_file_of_many_instances(tmp_path):
    path = tmp_path / "many.csv"
    path.write_text(PISINGER + PISINGER.replace("first", "second").replace("c 12", "c 5"))
    assert [(problem.name, problem.capacity) for problem in load_all(path)] == [("first", 12), ("second", 5)]
    with pytest.raises(InputError, match="2 instances"):
        load(path)


@pytest.mark.parametrize(
    ("cells", "hints", "profits"),
    [
        (("1.234,50", "7"), {}, ("1234.50", "7")),
        (("1,234.50", "7"), {}, ("1234.50", "7")),
        (("1 234", "0,5"), {}, ("1234", "0.5")),
        (("1.234", "7"), {"decimal": "comma"}, ("1234", "7")),
        (("1,234", "7"), {"decimal": "comma"}, ("1.234", "7")),
        (("1e3", "1.25"), {}, ("1000", "1.25")),
    ],
)
def test_numbers_are_read_exactly_and_kept_as_typed(cells, hints, profits):
    problem = reading_of("profit;weight\n{};1\n{};1\n".format(*cells), capacity="1", **hints).problems[0]
    assert tuple(map(str, problem.profits)) == profits


def test_legacy_names_are_guessed_aloud_and_can_be_set():
    russian, polish = TABLE.replace("café", "Палатка").encode("cp1251"), TABLE.replace("café", "łódka").encode("cp1250")
    guessed = reading_of(russian)
    assert guessed.problems[0].names[1] == "Палатка" and "--encoding" in guessed.notes[0]
    assert reading_of(polish, encoding="cp1250").problems[0].names[1] == "łódka"


@pytest.mark.parametrize(("typed", "capacity"), [("3,5", "3.5"), ("12,500", "12500"), ("0,125", "0.125")])
def test_a_typed_capacity_may_hold_a_comma(typed, capacity):
    assert str(reading_of(TABLE, capacity=typed).problems[0].capacity) == capacity


def test_ignored_columns_are_named():
    reading = reading_of("name,profit,weight,volume\na,1,2,3\n", capacity="2")
    assert reading.notes == ["Ignored column: 'volume'."]


@pytest.mark.parametrize(
    ("data", "flag", "answer"),
    [
        ("19,10\n12,3\n7,4\n", "--columns", {"columns": "profit,weight", "capacity": "12"}),
        ("a,b,capacity\n10,19,12\n3,12,12\n4,7,12\n", "--columns", {"columns": "weight,value,capacity"}),
        (
            "value,profit,weight,capacity\n1,19,10,12\n1,12,3,\n1,7,4,\n",
            "--columns",
            {"columns": "-,profit,weight,capacity"},
        ),
        ("profit,weight\n19,10\n12,3\n7,4\n", "--capacity", {"capacity": "12"}),
        ("profit;weight;capacity\n19,000;10;12\n12;3;\n7;4;\n", "--decimal", {"decimal": "comma"}),
        (workbook(one=[[1, 2]], two=[[3, 12], [19, 10], [12, 3], [7, 4]]), "--sheet", {"sheet": "two"}),
    ],
    ids=range(6),
)
def test_ambiguity_is_a_question_that_a_flag_settles(data, flag, answer):
    with pytest.raises(OpenQuestion, match=flag):
        reading_of(data)
    assert contents(reading_of(data, **answer).problems[0]) == PACKED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("3 12\n19 10\n12 3\n", "Line 1: it announces 3 items, but the file holds 2"),
        ("3 2\n5\n9\n2\n1\n", "Line 1: it announces 3 bays, but the file holds 4"),
        ("2 12\n19 10\n\n12 -3\n", "Line 4: the weight is -3, but it cannot be negative"),
        (TABLE.replace("7,4", "seven,4"), "Line 4: the profit is 'seven', which is not a number"),
        (TABLE.replace("7,4", ",4"), "Line 4: the profit is missing"),
        (TABLE.replace("café", "tea, green"), "Line 3: found 5 cells"),
        (TABLE.replace("4,12", "4,13"), "Line 4: the capacity is 13, but line 2 says 12"),
        (PISINGER.replace("2,12,3", "2,,3"), "Line 7: the profit is missing"),
        ("2\n0 19 10\n1 12 3\n", "Line 3: the capacity is missing"),
        ("2 3\n5\n9\n", r"Line 1: There are more cranes \(3\) than bays \(2\)"),
        ("4,4,1,0,2,1,1\n9,8,7,6\nPhi:\n1,2\nPsi:\nend.", "Line 3: .* a different crane problem"),
        ("bay,time,cranes\n1,5,1\n1,6,1\n", "Bay 1 is listed twice"),
        ('{"capacity": 1,\n"items": [}', "Line 2: this is not valid JSON"),
        ('{"format": "mcts-viz instance", "version": 2}', "newer mcts-viz"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x01\x02\x03\x04\x05\x06\x07", "not a text file"),
        (b"PK\x03\x04 torn", "not a readable .xlsx"),
    ],
)
def test_faults_are_named_with_their_line(data, message):
    with pytest.raises(InputError, match=message):
        reading_of(data)


amounts = st.integers(0, 10**12) | st.decimals(0, 10**6, places=3)
names = st.text(max_size=12) | st.sampled_from(
    [*HOSTILE_NAMES, "Total", "capacity", "'=x", "a;b|c", "#1", "#", "# a", "12", "Phi:"]
)


@settings(max_examples=300)
@given(
    st.lists(st.tuples(names, amounts, amounts), min_size=1, max_size=5), amounts, st.sampled_from([to_csv, to_json])
)
def test_downloads_read_back_the_same(items, capacity, write):
    labels, profits, weights = zip(*items, strict=True)
    for problem in (Knapsack(profits, weights, capacity, names=labels), Cranes(profits, len(profits))):
        (again,) = reading_of(write(problem)).problems
        assert (contents(again), getattr(again, "names", None)) == (contents(problem), getattr(problem, "names", None))


def test_csv_disarms_formulas():
    assert to_csv(Knapsack([1], [Decimal("0.50")], 1, names=["=1+1"])).splitlines()[1] == "'=1+1,1,0.50,1"


SAMPLES = [data.encode() if isinstance(data, str) else data for data in (*LAYOUTS.values(), *SPREADSHEETS.values())]
SAMPLES += [to_json(load(name)).encode() for name in ("camping", "paper-ship", "tic-tac-toe")]
PIECES = [
    *b'0 1 2 12 - . , ; " [ ] { } ( ) = | : e999 1e-999 NaN null'.split(),
    *b"n c capacity cranes time profit weight total # \xff".split(),
    b" ",
    b"\n",
    b"\t",
    b"9" * 5000,
]
fragments = st.lists(st.sampled_from(PIECES), max_size=25).map(b"".join)


@st.composite
def mutated(draw):
    data = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(st.sampled_from([b"", *PIECES])) + data[at + draw(st.integers(0, 8)) :]
    return data


HINTS = [
    {},
    {},
    {"capacity": "9"},
    {"cranes": "2"},
    {"columns": "profit,weight"},
    {"problem": "cranes"},
    {"columns": "time"},
]


@pytest.mark.slow
@settings(max_examples=3000)
@given(st.binary(max_size=200) | fragments | mutated(), st.sampled_from(HINTS))
def test_any_bytes_give_an_instance_or_a_clear_error(data, hints):
    try:
        assert reading_of(data, **hints).problems[0].variables > 0
    except InputError as error:
        assert "\n" not in str(error) and 10 < len(str(error)) < 500


def zip_bomb():
    output = io.BytesIO()
    with (
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a.xml", "w") as entry,
    ):
        for _ in range((limits.MAX_UNPACKED_WORKBOOK_BYTES >> 20) + 1):
            entry.write(bytes(2**20))
    return output.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"1 " * limits.MAX_FILE_BYTES, "larger than the limit of 32 MB"),
        (lambda: b"999999999999 5\n1 1\n", "announces 999,999,999,999 items"),
        (lambda: b"1 1\n" * 8_000_000, "limit is 1,000,000 items"),
        (lambda: b"," * 30_000_000, "too many"),
        (lambda: b"100001 2\n" + b"1\n" * 100_001, "limit is 100,000"),
        (lambda: b"2 5\n2000000000000000000 1\n2000000000000000000 1\n", "64-bit"),
        (lambda: b"1 5\n1e9999 1\n", "too large"),
        (lambda: b"[" * 1_000_000, "nested too deeply"),
        (zip_bomb, "unpacks to over"),
    ],
    ids=range(9),
)
def test_past_the_limits_is_refused_within_capped_memory_and_time(tmp_path, make, message):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    (tmp_path / "huge").write_bytes(make())
    done = run_command("solve", tmp_path / "huge", preexec_fn=cap)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1) and message in done.stderr
