"""Workbooks, totals, rounding and bay labels."""

import io
import json
import re
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from mcts_viz import Cranes, InputError, Search, load, views
from mcts_viz.formats.documents import exports, instances, links
from mcts_viz.formats.reading.report import OpenQuestion
from tests.conftest import HOSTILE_NAMES

from .test_readers import contents, reading_of, workbook

HEAD = ["name", "profit", "weight"]


def edited(rows, change):
    book, output = openpyxl.load_workbook(io.BytesIO(workbook(data=rows))), io.BytesIO()
    change(book["data"])
    book.save(output)
    return output.getvalue()


def rewritten(data, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)))
    return output.getvalue()


def test_formulas_count_by_their_stored_value_and_only_where_a_number_is_needed():
    rows = [[*HEAD, "ratio"], ["a", 6, "=1+2", "=B2/C2"], ["b", 4, 5, "=B3/C3"], [None, "=SUM(B2:B3)", "=SUM(C2:C3)"]]
    data = workbook(data=rows)
    stored = {
        value: rewritten(data, lambda xml, value=value: re.sub(rb"(1\+2</f>)<v ?/>", rb"\1<v>%d</v>" % value, xml))
        for value in (0, 3)
    }
    assert reading_of(stored[3], capacity="5").problems[0].weights == (3, 5)
    for unusable in (data, stored[0]):
        with pytest.raises(InputError, match=r"Row 2: the weight is the formula '=1\+2'"):
            reading_of(unusable, capacity="5")


def test_formatted_empty_cells_far_to_the_right_count_for_nothing():
    def stray(sheet):
        for row in range(1, 2000):
            sheet.cell(row, 16_384).number_format = "0.00"

    assert contents(reading_of(edited([[1, 9], [6, 3]], stray)).problems[0]) == ((6,), (3,), 9)


def test_a_hidden_sheet_is_read_only_by_name():
    data = edited([HEAD, ["a", 6, 3]], lambda sheet: setattr(sheet, "sheet_state", "hidden"))
    with pytest.raises(OpenQuestion, match="Only hidden sheets"):
        reading_of(data, capacity="5")
    assert reading_of(data, capacity="5", sheet="data").problems[0].profits == (6,)


def ods(*tables):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    hidden = '<style:style style:name="off"><style:table-properties table:display="false"/></style:style>'
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{hidden}{''.join(tables)}</office:document-content>"
        )
    return output.getvalue()


def ods_row(*cells, attributes=""):
    def written(cell):
        if isinstance(cell, str):
            return cell if cell.startswith("<") else f"<table:table-cell><text:p>{cell}</text:p></table:table-cell>"
        return (
            f'<table:table-cell office:value-type="float" office:value="{cell}"><text:p>?</text:p></table:table-cell>'
        )

    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f"<table:table-row {attributes}>{''.join(map(written, cells))}{padding}</table:table-row>"


def test_ods():
    twice = '<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="4"/>'
    rows = [
        ods_row(*HEAD),
        ods_row("tin<text:s/>cup", 1.125, "2,5"),
        ods_row(attributes='table:number-rows-repeated="3"'),
        ods_row("peg", twice, attributes='table:number-rows-repeated="2" table:visibility="collapse"'),
        ods_row("capacity", 6),
        ods_row(attributes='table:number-rows-repeated="1048000"'),
    ]
    lookup = f'<table:table table:name="lookup" table:style-name="off">{ods_row(1, 2)}</table:table>'
    reading = reading_of(ods(lookup, f'<table:table table:name="trip">{"".join(rows)}</table:table>'))
    assert contents(reading.problems[0]) == ((Decimal("1.125"), 4, 4), (Decimal("2.5"), 4, 4), 6)
    assert reading.problems[0].names == ("tin cup", "peg", "peg") and "hidden rows 6, 7" in reading.notes[1]
    formula = ods_row("a", 1, '<table:table-cell table:formula="of:=1+2"/>')
    with pytest.raises(InputError, match="formula"):
        reading_of(ods(f'<table:table table:name="trip">{rows[0]}{formula}</table:table>'), capacity="1")


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ("Total,21,9", "abc"),
        ("Summe,22,10", "abc"),
        ("capacity,50\nTotal,71,9", "abc"),
        ("Total weight,,9", "abc"),
        ("Total,12,5", "abc"),  # of the rows that are marked 1
        ("Subtotal,21,9\nd,1,1\nSubtotal,1,1\nTotal,22,10\nAverage,5.5,2.5", "abcd"),
        (",21,9,total", "abc"),
        (",,9", "abc"),
        ("d,21,9,total", "abcd"),
        ("Total,3,3", [*"abc", "Total"]),
        ("Average,9,1", [*"abc", "Average"]),
        ("Max,7,3", [*"abc", "Max"]),
    ],
)
def test_totals_are_known_by_label_and_arithmetic(rows, names):
    problem = reading_of(f"name,profit,weight,x\na,5,4,1\nb,7,1,1\nc,9,4,0\n{rows}\n", capacity="5").problems[0]
    assert problem.names == tuple(names)


@pytest.mark.parametrize(
    ("number", "meant"),
    [(0.1 + 0.2, "0.3"), (100.1 - 100, "0.1"), (1.1 * 3, "3.3"), (12345.7 - 0.1 + 2e-12, "12345.6")],
)
def test_float_noise_is_rounded_away_with_a_note(number, meant):
    for data in (f"p,w\n1,{number}", f"p,w\n1,{number:.18e}", json.dumps({"p": [1], "w": [number]})):
        reading = reading_of(data, capacity="99999")
        assert reading.problems[0].weights == (Decimal(meant),) and "noise" in reading.notes[0]


@pytest.mark.parametrize("number", ["1.000000000001", "1000000.000000001", "123456789012345.01"])
def test_digits_that_are_meant_stay(number):
    assert str(reading_of(f"p,w\n{number},1", capacity="1").problems[0].profits[0]) == number


@pytest.mark.parametrize("weights", [(2 / 3, 1), ("0.123456789012", 10**9)])
def test_the_rounding_that_is_suggested_is_enough(weights):
    text = "p,w\n1,{}\n1,{}\n".format(*weights)
    with pytest.raises(OpenQuestion) as raised:
        reading_of(text, capacity="2")
    (decimals,) = re.findall(r"--round (\d+)", str(raised.value))
    reading = reading_of(text, capacity="2", round=decimals)
    assert str(reading.problems[0].weights[0]) == f"{float(weights[0]):.{decimals}f}" and decimals in reading.notes[0]


def test_rounding_applies_to_our_own_files_and_is_checked():
    ship = instances.to_json(Cranes(["1.25", "2.5"], 1, labels=["a", "b"]))
    rounded = reading_of(ship, round="0").problems[0]
    assert (rounded.times, rounded.labels) == ((1, 3), ("a", "b"))
    with pytest.raises(InputError, match="0 to 12 decimals"):
        reading_of(ship, round="13")


@pytest.mark.parametrize(
    ("written", "ordered"),
    [
        ("B10 B2 B1", "B1 B2 B10"),
        ("10.0 9.5 2.0", "2.0 9.5 10.0"),
        ("10 02 06", "02 06 10"),
        ("B1 A10 A2", "A2 A10 B1"),
        ("2F 1F 1A", "1F 1A 2F"),
        ("fore mid aft", "fore mid aft"),
        ("F M A", "F M A"),
    ],
)
def test_bay_labels_sort_naturally_and_travel_with_their_times(written, ordered):
    times = dict(zip(written.split(), (5, 9, 2), strict=True))
    ship = reading_of("bay,time\n" + "".join(f"{bay},{time}\n" for bay, time in times.items()), cranes="2").problems[0]
    assert (ship.labels, ship.times) == (tuple(ordered.split()), tuple(map(times.get, ordered.split())))
    for write in (instances.to_csv, instances.to_json):
        assert reading_of(write(ship)).problems[0].labels == ship.labels


def test_labels_change_neither_an_unlabelled_document_nor_a_study():
    released = (
        '{"format": "mcts-viz instance", "version": 1, "problem": "cranes", "name": "test", '
        '"cranes": 1, "times": [5, 9]}'
    )
    from_zero, from_one = (reading_of(f"bay,time,cranes\n{n},5,1\n{n + 1},9,1\n").problems[0] for n in (0, 1))
    assert links.instance_text(from_zero) == released != links.instance_text(from_one)
    assert instances.study_fingerprint(from_one) == instances.fingerprint(released)


def test_labels_stay_the_users_and_stay_text(cli, tmp_path):
    ship = Cranes([5, 9, 2, 1], 2, labels=HOSTILE_NAMES)
    search = Search(ship, "paper", seed=1)
    search.step()
    drawn = json.dumps([views.solution_figure(search).to_dict(), views.tree_figure(search).to_dict()], default=str)
    assert "bay &lt;img" in drawn and "<img" not in drawn
    assert exports.solution_csv(search).splitlines()[3].startswith("'=1+1,")
    scope = {}
    view = links.View(instance=links.reference_to(links.instance_text(ship)), settings=search.settings)
    exec(exports.python_lines(view, ship), scope)
    assert scope["problem"].labels == ship.labels

    (tmp_path / "ship.csv").write_text("bay,time\nB10,5\nB2,5\n")
    assert "Crane 0: bay B2\n  Crane 1: bay B10" in cli("solve", tmp_path / "ship.csv", "--cranes", 2)[1]


def test_hidden_columns_are_read_with_a_note():
    def hide(sheet):
        sheet.column_dimensions.group("B", "C", hidden=True)
        sheet.column_dimensions.group("H", "XFD", hidden=True)

    assert "hidden columns B, C too" in reading_of(edited([HEAD, ["a", 6, 3]], hide), capacity="5").notes[0]
    columns = (
        '<table:table-column table:number-columns-repeated="2"/>'
        '<table:table-column table:number-columns-repeated="1000" table:visibility="collapse"/>'
    )
    data = ods(f'<table:table table:name="trip">{columns}{ods_row(*HEAD)}{ods_row("a", 6, 3)}</table:table>')
    assert "hidden column C too" in reading_of(data, capacity="5").notes[0]


def test_a_sheet_of_labelled_numbers_is_not_offered_as_the_instance():
    data = workbook(settings=[["capacity", 5], ["n", 1]], items=[HEAD, ["a", 6, 3]])
    assert reading_of(data, capacity="5").notes == ["Read sheet 'items' only."]


@pytest.mark.parametrize("stray", ["checked", 3])
def test_a_stray_cell_below_and_beside_the_table_is_no_item(stray):
    reading = reading_of(edited([HEAD, ["a", 6, 3]], lambda sheet: sheet.cell(40, 26, stray)), capacity="5")
    assert reading.problems[0].names == ("a",) and "row 40" in reading.notes[0]


@pytest.mark.parametrize("row", ["All items,21,9", "Overall,21,9", "Gesamtgewicht,,9", "Totaalgewicht,,9"])
def test_totals_under_longer_labels(row):
    assert reading_of(f"name,profit,weight\na,5,4\nb,7,1\nc,9,4\n{row}", capacity="9").problems[0].variables == 3


def test_a_named_row_that_sums_up_the_others_is_kept_with_a_note():
    reading = reading_of("name,profit,weight\na,5,4\nb,7,1\nc,9,4\nRazem,21,9", capacity="9")
    assert reading.problems[0].variables == 4 and "'Razem'" in reading.notes[0]
    assert not reading_of("bay,time\nB1,4\nB2,1\nB3,4\nB4,9", cranes="2").notes


def test_dotted_bay_labels_sort_by_their_parts():
    ship = reading_of("bay,time\n1.10,4\n2.1,3\n1.1,1\n1.2,2\n", cranes="2").problems[0]
    assert ship.labels == ("1.1", "1.2", "1.10", "2.1")


@pytest.mark.parametrize(
    "text",
    [
        "name,weight (g),value\na,900,3\ncapacity: 2 kg",
        "name,weight_g,value\na,900,3\ncapacity (kg),2",
        "name,weight [g],value,Capacity [kg]\na,900,3,2",
    ],
)
def test_a_capacity_in_another_unit_is_asked_for(text):
    with pytest.raises(OpenQuestion, match=r"weights are in g, but the capacity is in kg.*--capacity"):
        reading_of(text)
    assert reading_of(text, capacity="2000").problems[0].capacity == 2000
    assert reading_of(text.replace("kg", "g")).problems[0].capacity == 2


def test_a_total_that_is_far_out_of_date_is_still_no_bay():
    reading = reading_of("bay,time\n1,4\n2,16\n3,1\n4,13\n5,14\nTotal,31\n", cranes="3")
    assert reading.problems[0].variables == 5 and "totals in line 7" in reading.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "cranes = 2;\ntimes = [5 6 #DIV/0! 8\n 9 7];",
        "capacity = 9\nprofits = [5 6 #N/A\n 9 7]\nweights = [5 6 #N/A\n 9 7]",
        "cranes: 2\n5\n6\n#DIV/0!,\n9\n7",
    ],
)
def test_an_error_among_spaces_or_before_a_lone_comma_is_no_comment(tmp_path, text):
    (tmp_path / "instance.txt").write_text(text)
    with pytest.raises(InputError, match="spreadsheet error"):
        load(tmp_path / "instance.txt")
