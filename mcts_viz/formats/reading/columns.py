"""Which column of a block holds what: by the user's word, by its title, by convention, or by asking."""

from itertools import combinations, permutations

from ...errors import InputError, excerpt
from ...limits import MAX_CRANES
from ...quantities import counted
from ..tables import AnyTable, list_format, pair_format, table_formats
from .blocks.block import Block, Clues, counts_in
from .blocks.rows import is_numbering
from .doubts import kind_doubt, order_doubt
from .headers import ROLES, Match, Meaning, meaning_of, role_of
from .numerals import as_count, is_number
from .refusals.several_constraints import refuse_columns_of_capacities
from .report import ANY_SETTING, Assumption, Column, OpenQuestion, Reading
from .sheet import MAX_COLUMNS


def column_roles(block: Block, clues: Clues, reading: Reading) -> tuple[AnyTable, dict[str, int]]:
    """Whose table this is, and each role's column."""
    width, noun = block.width, "row" if block.runs_across else "column"
    if width > MAX_COLUMNS:
        raise clues.sheet.fault(block.rows[0], f"{width:,} columns are too many for a table of items.")
    titles = [block.titles.cell(index) if block.titles else "" for index in range(width)]
    if clues.hints.columns:
        found = _given_roles(clues.hints.columns, block)
    elif width == 1:
        found = _single_role(titles[0], block, clues)
    else:
        found = _titled_roles(titles, block, clues) if block.titles else _usual_roles(block, clues)
    reading.columns = [
        Column(title or f"{noun} {index + 1}", role, ", ".join(cell[:20] for cell in block.sample(index)[:3]))
        for index, (title, role) in enumerate(zip(titles, found, strict=True))
    ]

    roles = {role: index for index, role in enumerate(found) if role != "ignore"}
    fitting = [table for table in table_formats().values() if set(table.amounts) <= set(roles)]
    if len(fitting) != 1 or any(found.count(role) > 1 for role in roles):
        raise _question(block, clues, reading.columns)
    check_kind(fitting[0].kind, clues.hints.problem)
    ignored = [
        excerpt(column.title)
        for index, column in enumerate(reading.columns)
        if column.role == "ignore" and any(block.sample(index)) and block.titles
    ]
    if ignored:
        reading.notes.append(f"Ignored {noun if len(ignored) == 1 else noun + 's'}: {', '.join(ignored)}.")
    return fitting[0], roles


def check_kind(kind: str, asked: str | None) -> None:
    if asked not in (None, kind):
        raise InputError(f"This has the layout of a {kind} instance, not of a {asked} one.")


def _given_roles(columns: str, block: Block) -> list[str]:
    words = [word.strip() for word in columns.split(",")]
    roles = ["ignore" if word in ("", "-", "ignore") else role_of(word) or word for word in words]
    roles = ["ignore" if role == "id" else role for role in roles]
    if unknown := [word for word, role in zip(words, roles, strict=True) if role not in ROLES]:
        raise InputError(f"{excerpt(unknown[0])} is no kind of column. Choose from {', '.join(ROLES)}.")
    # Empty columns on the left have been dropped, but the user may have counted them.
    while len(roles) > block.width and roles[0] == "ignore" and block.rows[0].cell(0):
        del roles[0]
    if len(roles) != block.width:
        has = f"the items run across {block.width} rows" if block.runs_across else f"the table has {block.width}"
        raise InputError(f"{counted(len(roles), 'column was', 'columns were')} named, but {has}.")
    return roles


def _single_role(title: str, block: Block, clues: Clues) -> list[str]:
    """A single list can only be of the problem that has one amount per item."""
    lone, pair, (role, match) = list_format(), pair_format(), meaning_of(title)
    (amount,) = lone.amounts
    if clues.hints.asked is not pair:
        is_list = clues.expects_list or clues.hints.setting_of(lone) is not None
        if role == amount or (is_list and (role not in pair.amounts or match is Match.LOOSE or title == "p")):
            return [amount]
        # With a capacity in hand, a header must leave each crane a bay. Otherwise, a few too many are a ship's fault.
        others = [number.cell for number in block.above if number is not block.count]
        most = len(block.rows) * (1 if clues.expected else 3)
        fits = len(others) == 1 and (setting := as_count(others[0])) is not None and setting <= most
        is_faulty = clues.expected is None and None in map(as_count, others)
        if not title and block.count and (fits or is_faulty):
            return [amount]
    held = "a single number" if len(block.rows) == 1 else f"one list of {len(block.rows):,} numbers"
    titled = f", titled {excerpt(title)}" if title else ""
    cause = (
        f"The file holds {held}{titled}. A {pair.owner} needs a {' and a '.join(pair.amounts)} for each {pair.noun} "
        "in one file, so put the two lists side by side."
    )
    if clues.expects_pairs or role in pair.amounts:
        raise InputError(cause)
    other = f"If these are a {lone.owner}'s {amount}s,"
    raise OpenQuestion(
        lone.setting,
        cause,
        f"{other} pass --{lone.setting}.",
        f"{other} how many {lone.setting} are there?",
        ANY_SETTING,
    )


def _titled_roles(titles: list[str], block: Block, clues: Clues) -> list[str]:
    refuse_columns_of_capacities(titles)
    meanings = list(map(meaning_of, titles))
    best: dict[str | None, Match] = {}
    for role, match in meanings:
        best[role] = max(match, best.get(role, match))
    table = _titled_format(best, clues)
    wanting = [role for role in table.amounts if role not in best]
    if wanting in (["profit"], ["weight"]):
        meanings = [Meaning(wanting[0], match) if role == "price" else Meaning(role, match) for role, match in meanings]
    found = [
        role if role and role in table.roles and role != "name" and match >= best.get(role, match) else "ignore"
        for role, match in meanings
    ]

    # Of several columns that could name the items, the first with words in it does.
    is_plain = all(best.get(role) is Match.PLAIN for role in table.amounts)
    naming = [
        index
        for wanted in ("name", "id")
        for index, (role, match) in enumerate(meanings)
        if role == wanted and (match is Match.PLAIN or not is_plain)
    ]
    if naming and table.label == "name":
        found[min(naming, key=lambda index: is_number(block.rows[0].cell(index)))] = "name"
    for title, role, meaning in zip(titles, found, meanings, strict=True):
        if role != "ignore" and meaning.match is Match.LOOSE:
            fact = f"Took {excerpt(title)} as the {role}."
            clues.notes.append(Assumption(fact, "If it is not", "--columns", "choose its role below"))
    return found


def _titled_format(best: dict[str | None, Match], clues: Clues) -> AnyTable:
    """`best` is how surely each role is named."""
    lone, pair = list_format(), pair_format()
    if clues.hints.asked:
        return clues.hints.asked
    if lone.amounts[0] not in best:
        return lone if lone.label in best and not clues.expects_pairs else pair
    rivals = [best.get(role, Match.NONE) >= best[lone.amounts[0]] for role in pair.amounts]
    if lone.label in best or lone.setting in best:
        return pair if all(rivals) else lone
    return pair if any(rivals) or clues.expects_pairs else lone


def _usual_roles(block: Block, clues: Clues) -> list[str]:
    """In the layouts of benchmark sets the profit is taken to come first, though many files have it second."""
    is_bare = (
        not block.runs_across and all(map(is_number, block.rows[0].cells)) and clues.hints.asked is not list_format()
    )
    is_list = clues.expects_list and (block.count is None or is_numbering(block.sample(0)))
    has_pairs = block.width == 2 and bool(block.above or block.below) and not is_list
    has_ids = block.width == 3 and block.above == [block.count] and len(set(ids := block.sample(0))) == len(ids)
    if not (is_bare and (has_pairs or has_ids)):
        return ["ignore"] * block.width
    items = len(block.rows)
    is_ship_too = counts_in(block.above) == [2 * items, items] and 1 < items <= MAX_CRANES and not block.below
    if is_ship_too and not clues.expected:
        block.doubt = kind_doubt(2 * items, items, has_ids=False, is_read_as_ship=False)
    else:
        block.doubt = order_doubt(block.rows[0], has_ids=has_ids)
    return ["ignore", "profit", "weight"] if has_ids else ["profit", "weight"]


def _question(block: Block, clues: Clues, columns: list[Column]) -> OpenQuestion:
    found = [column.role for column in columns]
    lone = list_format()
    table = lone if clues.expects_list or {lone.label, *lone.amounts} & set(found) else pair_format()
    missing = [role for role in table.amounts if role not in found]
    twice = [role for role in found if role != "ignore" and found.count(role) > 1]
    titles = ", ".join(excerpt(column.title, 20) for column in columns[:8]) + (", …" if len(columns) > 8 else "")
    if twice:
        cause = f"More than one column could be the {twice[0]} (of {titles})."
        if twice[0] in ("weight", "capacity"):
            cause += " Several constraints, or several instances side by side, are not read."
    elif not missing:
        cause = "An instance has profits and weights, or times, but not both."
    elif clues.hints.columns:
        cause = f"No column is named as the {missing[0]}."
    elif block.runs_across:
        cause = f"The {len(block.rows):,} items run across, and nothing says which row holds the {missing[0]}."
    elif block.titles:
        cause = str(
            clues.sheet.fault(block.titles, f"the headers {titles} do not say which column holds the {missing[0]}.")
        )
    else:
        cause = str(clues.sheet.fault(block.rows[0], "the columns have no headers, so it is unclear which is which."))

    orders = [] if twice or not missing else _fitting_orders(block, found, missing, table.label)
    if flags := [f"--columns {order}" for order in orders]:
        remedy = f"Pass {' or '.join(flags)}, {'if that is so' if len(flags) == 1 else 'whichever is right'}."
    else:
        roles = ", ".join(table.roles)
        remedy = f"Name all {len(found)} in order with --columns, each as {roles} or ignore."
    return OpenQuestion("columns", cause, remedy, "Say what each holds.", orders or _some_orders(block, table))


def _some_orders(block: Block, table: AnyTable) -> list[str]:
    """To try out: the amounts in the columns that have the most numbers."""
    columns = sorted(range(block.width), key=lambda index: -sum(map(is_number, block.sample(index))))
    choices = (
        dict(zip(chosen, table.amounts, strict=True)) for chosen in combinations(columns[:4], len(table.amounts))
    )
    return [",".join(choice.get(index, "ignore") for index in range(block.width)) for choice in choices]


def _fitting_orders(block: Block, found: list[str], missing: list[str], label: str) -> list[str]:
    """Every order of the missing roles, if there are just enough columns of numbers for them."""
    free = [index for index, role in enumerate(found) if role == "ignore" and any(block.sample(index))]
    numeric = [index for index in free if 2 * sum(map(is_number, block.sample(index))) > len(block.sample(index))]
    if len(numeric) > len(missing) and is_numbering(block.sample(numeric[0])):
        del numeric[0]
    if len(numeric) != len(missing):
        return []
    named = {} if label in found else dict.fromkeys([index for index in free if index not in numeric][:1], label)
    orders = (named | dict(zip(numeric, order, strict=True)) for order in permutations(missing))
    return [",".join(order.get(index, role) for index, role in enumerate(found)) for order in orders]
