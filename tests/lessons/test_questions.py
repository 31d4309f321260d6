"""Every question's facts, key and working, against the ledger. No test here reads a key to answer with."""

import math
import re
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import pytest

from mcts_viz import CustomProblem, Knapsack, Search, Settings, TicTacToe, generate, load
from mcts_viz.lessons.experiments import what_if, which_enhancement
from mcts_viz.lessons.question import Question, readings
from mcts_viz.lessons.questions import OTHER_KINDS, practice_question, question_kinds
from mcts_viz.lessons.scenes import EVENTS
from mcts_viz.views.moment import Moment
from tests.claims.sweep import RUNS, Prizes, every_run, phases
from tests.claims.wording import about, check, check_sums, exactly, listing, name, several, upper
from tests.lessons.student import numbers, work_out
from tests.problems.test_bounds import terms_of
from tests.views.test_narration import explained_depth
from tests.views.test_tree_and_tables import Wide

# Each of these gives the question that the moment should raise, or None: prompt, table, options, key, working.


def child(books, depth=None):
    has_another_score = books.settings.policy in ("ocba", "puct", "depth_first")
    if books.phase != "selection" or not books.node or has_another_score or not books.results:
        return None
    depth = explained_depth(books) if depth is None else depth
    parent, settings = books.node[:depth], books.settings
    table, visits = books.table(parent), len(books.visits[parent])
    if not 2 <= len(table) <= 9 or books.node[: depth + 1] not in books.visits:
        return None
    label = {row.value: books.problem.value_label(depth, row.value) for row in table}
    top = max(table, key=lambda row: round(row.score, 9))
    # Whoever cannot be told from the winner by the numbers in the table is right too.
    right = [r.value for r in table if math.isclose(r.score, top.score) or r[1:3] == (top.visits, top.average)]

    prompt = [f"Selection reaches {name(books, parent)}, visited {visits} times."]
    if settings.policy == "ucb1":
        prompt.append(
            f"The worst result so far is {exactly(books.worst())}, and the best {exactly(books.best_result())}."
        )
    factor = "" if settings.exploration == 1 else f"{settings.exploration:g} × "
    if factor:
        prompt.append(f"The exploration term is multiplied by {settings.exploration:g}.")
    if settings.policy == "rank" and any(one.average == other.average for one, other in combinations(table, 2)):
        prompt.append("Of equal averages, the one listed first ranks higher.")
    working = [
        f"{label[row.value]}: "
        + (f"{row.rank}/{sum(range(len(table) + 1))}" if settings.policy == "rank" else about(row.exploitation))
        + f" + {factor}√(2 ln {visits} / {row.visits}) = "
        + f"{about(row.exploitation)} + {about(row.exploration)} = {about(row.score)}"
        for row in table
    ]
    verdict = f"So {label[top.value]} is selected."
    if len(right) > 1:
        names = upper(listing([label[value] for value in right], 9))
        verdict = f"{names} are level, and each counts as right. Ties go to the first, {label[right[0]]}."
    heading = [books.problem.variable_label(depth), "visits", "win rate" if books.problem.is_game else "average"]
    given = [heading, *([label[row.value], str(row.visits), about(row.average)] for row in table)]
    prompt = " ".join([*prompt, "Which of these children scores highest?"])
    return prompt, given, list(label.values()), [{label[value]} for value in right], [*working, verdict]


def pruned(books):
    bound, best = books.rules.bound(books.node), books.best
    if books.phase != "expansion" or not books.settings.pruning or best is None:
        return None
    prompt = (
        f"The bound of {name(books, books.node)} is {exactly(bound)}, "
        f"and the best {books.problem.objective_name} so far is {exactly(best)}. Will the node be pruned?"
    )
    sign = "<" if bound < best else ">" if bound > best else "="
    working = f"Bound {exactly(bound)} {sign} best {exactly(best)}, so it is "
    if books.beats(bound, best):
        return prompt, [], ["Yes", "No"], [{"No"}], [working + "kept: a better solution may still lie below."]
    working += (
        f"pruned: {books.rules.promise} {exactly(bound)}, and a {books.rules.solution} of {exactly(best)} is known."
    )
    return prompt, [], ["Yes", "No"], [{"Yes"}], [working + (" A tie prunes." if bound == best else "")]


def bound(books):
    if books.phase != "expansion" or not books.is_new or len(terms := terms_of(books.rules, books.node)) < 2:
        return None
    is_ship, value = books.problem.kind == "cranes", books.rules.bound(books.node)
    terms = [term for term in terms if term[0] != "Bound"]
    given = [
        ["term", ""],
        *([term, how if is_ship or term == "Break item" else worth] for term, how, worth, _ in terms),
    ]
    working = [*(f"{term}: {how}, giving {worth}" for term, how, worth, _ in terms), f"The bound is {exactly(value)}."]
    return (
        f"What is the new node's bound? It is the {'larger' if is_ship else 'sum'} of these.",
        given,
        [],
        value,
        working,
    )


def free_times(books, node):
    cranes = range(books.problem.cranes)
    return [["crane", *map(str, cranes)], ["free at", *map(exactly, books.rules.free(node))]]


def removed(books):
    if books.phase != "expansion" or not books.removed or len(domain := books.rules.domain(books.node)) > 9:
        return None
    problem, depth = books.problem, len(books.node)
    label, variable = {value: problem.value_label(depth, value) for value in domain}, problem.variable_label(depth)
    given = free_times(books, books.node) if problem.kind == "cranes" else []
    if problem.kind == "knapsack":
        numbers = books.rules.items[depth][1], books.rules.room(books.node)
        given = [["item", "weight", "room left"], [variable, *map(exactly, numbers)]]
    prompt = f"Below the new node, {variable} is decided next. Which values does domain reduction remove?"
    working = [f"{upper(label[value])} goes: {why}." for value, why in books.removed.items()]
    return prompt, given, list(label.values()), [{label[value] for value in books.removed}], working


def earliest(books):
    if books.phase != "selection" or books.problem.kind != "cranes" or not books.node or books.problem.cranes > 9:
        return None
    *above, crane = books.node
    bay, time, free = len(above), books.problem.times[len(above)], books.rules.free(above)
    done = free[crane] + time
    prompt = f"Next, bay {bay} (time {exactly(time)}) goes to crane {crane}. When can crane 0 move past that bay?"
    working = [f"Crane {crane} finishes at {exactly(free[crane])} + {exactly(time)} = {exactly(done)}."]
    if crane:
        working.append(
            f"Crane 0 cannot pass it, so max({exactly(free[0])}, {exactly(done)}) = {exactly(max(free[0], done))}."
        )
    return prompt, free_times(books, above), [], max(free[0], done), working


def rollout(books):
    settings, rules, node = books.settings, books.rules, books.node
    if books.phase != "simulation" or books.problem.kind != "knapsack" or not books.rollout or books.violation:
        return None
    if not settings.heuristic or settings.randomised or not 0 < rules.depth - len(node) <= 9:
        return None
    rest = [(books.problem.variable_label(depth), *rules.items[depth]) for depth in range(len(node), rules.depth)]
    room, names, sums = rules.room(node), [], [rules.objective(node)] if rules.objective(node) else []
    for item, profit, weight in rest:
        if weight <= room:
            room, names, sums = room - weight, [*names, item], [*sums, profit]
    prompt = (
        f"Profit {exactly(rules.objective(node))} is packed and there is room for {exactly(rules.room(node))}. "
        "Greedy takes, in this order, each item that fits. What is the profit then?"
    )
    given = [["item", "profit", "weight"], *([item, exactly(profit), exactly(weight)] for item, profit, weight in rest)]
    total = f"{' + '.join(map(exactly, sums or [0]))} = {exactly(sum(sums))}"
    return prompt, given, [], sum(sums), [f"It takes {listing(names or ['nothing more'], 9)}.", total]


def average(books):
    if books.phase != "backpropagation" or not books.is_counted:
        return None
    node = next((node for node in books.path[::-1] if books.before[node][0]), None)
    if node is None or books.before[node][1] is None:
        return None
    (visits, before), result = books.before[node], Fraction(books.result)
    if books.problem.is_game and len(node) % 2 == 0:
        result = 1 - result
    after, word = (visits * before + result) / (visits + 1), "win rate" if books.problem.is_game else "average"
    source = "estimate" if books.is_estimate else "rollout"
    shown = about(result) if books.is_estimate else exactly(result)
    prompt = (
        f"{upper(name(books, node))} has {several(visits, 'visit')} and {word} {about(before)}. "
        f"This {source} counts {shown} for it. What is its new {word}, to two decimals?"
    )
    return prompt, [], [], after, [f"({visits} × {about(before)} + {shown}) / {visits + 1} = {about(after)}"]


def beam(books):
    cut, width = books.phase == "backpropagation" and books.cut, books.settings.beam_width
    if not cut or not width < len(cut["ranked"]) <= 9 or any(node in cut["ranked"] for node in cut["spared"]):
        return None
    problem, is_lowest = books.problem, books.settings.lowest_beam

    def path(node):
        steps = [problem.edge_label(depth, value) for depth, value in enumerate(node)]
        return ("… " if len(node) > 6 else "") + " · ".join(steps[-6:])

    def option(node):
        return f"{path(node)} (average {about(books.average(node))})"

    prompt = (
        f"The {'lowest-average beam' if is_lowest else 'beam'}, of width {width}, now cuts at "
        f"{problem.variable_label(cut['depth'] - 1)}. Which nodes survive? "
        "They are named by their paths, and listed oldest first; the older wins a tie."
    )
    working = [f"{'Highest' if books.rules.sign < 0 and not is_lowest else 'Lowest'} average first:"]
    for place, node in enumerate(cut["ranked"], 1):
        working.append(
            f"{place}. {path(node)}: {about(books.average(node))}, {'kept' if place <= width else 'discarded'}"
        )
    by_age = [node for node in books.visits if node in cut["ranked"]]
    return prompt, [], list(map(option, by_age)), [{by_age.index(node) for node in cut["ranked"][:width]}], working


EXPECTED = {ask.__name__: ask for ask in (child, pruned, bound, removed, earliest, rollout, average, beam)}


def check_key(kind, question, key):
    """Tries every answer that the page allows, or the number and its neighbours."""
    if not question.options:
        right, step = Fraction(key), Fraction(3, 100) if kind == "average" else Fraction(1, 1000)
        assert question.is_right(f"{float(right):.2f}" if kind == "average" else str(right))
        assert not question.is_right(str(right + step)) and not question.is_right(str(right - step))
        return
    assert question.multiple == (kind in ("removed", "beam"))
    names = dict(zip(question.options, range(9) if kind == "beam" else question.options.values(), strict=False))
    for size in range(len(names) + 1 if question.multiple else 3):
        for answer in combinations(names, size):
            assert question.is_right(",".join(answer)) == ({names[option] for option in answer} in key)


def compare(kind, question, expected):
    assert (question is None) == (expected is None), kind
    if question:
        prompt, given, options, key, working = expected
        if kind == "child":
            check_sums(" ".join(question.explanation))
            totals = sorted(readings(line.split()[-1])[0] for line in question.explanation[:-1])
            assert totals[-1] > totals[-2] or len(key) > 1, "a winner must be seen to win"
        shown = [line.replace("≈", "=") for line in question.explanation]
        check(
            [question.prompt, question.given, list(question.options.values()), shown], [prompt, given, options, working]
        )
        check_key(kind, question, key)
        if kind == "average":
            check_exactness(question.explanation[0], key)
    return question


def check_exactness(working, mean):
    visits, before, result, count, sign, after = re.fullmatch(
        r"\((\d+) × (\S+) \+ (\S+)\) / (\d+) (.) (\S+)", working.replace("−", "-").replace(",", "")
    ).groups()
    is_exact = (int(visits) * Fraction(before) + Fraction(result)) / int(count) == Fraction(after) == mean
    assert (sign == "=") == is_exact or (sign == "≈" and "." in before + after)


def check_by_hand(kind, question, books):
    """The table must be the ledger's, and the key must follow from the table."""
    if question:
        problem, depth = books.problem, len(books.node)
        if kind == "waits":
            check(question.given[1:], [["time", *map(exactly, problem.times)], ["crane", *map(str, books.rollout)]])
        elif kind == "closes":
            assert [row[0] for row in question.given[1:]] == [
                name(books, node) for node in (books.node[:level] for level in range(depth))
            ]
        else:
            check(
                [row[1:] for row in question.given[1:]], [[*map(exactly, item)] for item in books.rules.items[depth:]]
            )
            assert numbers(question.prompt)[0] == books.rules.room(books.node)
        right = work_out(question.prompt, question.given, list(question.options.values()))
        assert {question.options[option] for option in question.correct} == set(right)
    return question


def kinds_in(run):
    kinds = Counter()
    for moment, books in phases(run):
        questions = {
            kind: compare(kind, (question_kinds() | OTHER_KINDS)[kind](moment), expect(books))
            for kind, expect in EXPECTED.items()
        }
        del questions["pruned"]  # only lessons that name it ask it
        questions |= {
            kind: check_by_hand(kind, question_kinds()[kind](moment), books)
            for kind in question_kinds().keys() - EXPECTED
        }
        kinds.update(kind for kind, question in questions.items() if question)
        for depth in range(len(books.node) if books.phase == "selection" else 0):
            question = compare(
                "child", question_kinds()["child"](Moment(moment.search, depth + 1)), child(books, depth)
            )
            kinds.update(["twins"] if question and "are level" in question.explanation[-1] else [])

        practised = practice_question(moment)
        assert practised in (list(filter(None, questions.values())) or [None])
        assert practised == (questions["beam"] or questions["child"] or questions["closes"] or practised)
        kinds.update(f"practised {kind}" for kind, question in questions.items() if question and question == practised)
    return kinds


@pytest.fixture(scope="module")
def asked():
    return cache(kinds_in)


@pytest.mark.slow
@every_run
def test_every_question_has_true_facts_and_the_right_key(asked, run):
    assert asked(run)


def test_the_sweep_asks_and_practises_every_kind_of_question(asked):
    assert set(sum(map(asked, RUNS), Counter())) == {
        *question_kinds(),
        "twins",
        *(f"practised {kind}" for kind in question_kinds()),
    }


EDGES = {
    "nine children": (CustomProblem(Wide(9)), "classic", {"iterations": 45, "exploration": 0.1234}),
    "ten children": (CustomProblem(Wide(10)), "classic", {"iterations": 45}),
    "close scores": (load("feeder"), "classic", {"iterations": 40, "exploration": 0.001}),
    "nine cranes": (generate("ship", 20, cranes=9), "paper", {"iterations": 3, "relaxation": False, "beam": False}),
    "nine items": (generate("uncorrelated", 9), "paper", {"iterations": 2}),
    "nine in the beam": (CustomProblem(Wide(9)), "classic", {"iterations": 70, "beam": True, "beam_width": 2}),
}


@pytest.mark.slow
@pytest.mark.parametrize("run", EDGES)
def test_questions_at_their_limits(run):
    assert kinds_in(EDGES[run])


def test_an_average_too_long_for_a_float_is_right_to_the_digits_shown():
    search, big = Search(Knapsack([2**60 + 1, 3, 5], [2, 2, 2], 5), "classic", seed=1), 2**60
    results = [search.step().rollout.objective for _ in range(2)]
    question = question_kinds()["average"](Moment(search))
    assert question.is_right(str(sum(results) // 2 + 10**5)) and not question.is_right(
        str(sum(results) // 2 + big // 10**9)
    )


def test_no_question_is_asked_about_a_choice_by_hand_or_before_the_start():
    for moment, books in phases("classic ship", choices=[(30, 1, 0), (31, 1, 1), (32, 1, 1), (33, 1, 0)]):
        if books.phase == "selection" and moment.decision and moment.decision.steered:
            assert question_kinds()["child"](moment) is None
    assert practice_question(Moment(Search(load("camping")))) is None


def test_answers_are_exact_past_2_to_the_53():
    search = Search(Knapsack([2**60 + 1, 3], [2, 2], 3))
    search.step_phase(), search.step_phase()
    question = question_kinds()["bound"](Moment(search))
    assert question.is_right(str(2**60 + 2)) and not question.is_right(str(2**60 + 1))


@pytest.mark.parametrize(
    ("typed", "numbers"),
    [("1,234", {1234, Fraction(1234, 1000)}), ("−2.5", {-2.5}), ("1 000", {1000}), ("7/2", {3.5}), (".5", {0.5})],
)
def test_ways_to_type_a_number(typed, numbers):
    assert set(readings(typed)) == numbers


@pytest.mark.parametrize("typed", ["", "many", "1/0", "nan", "1e999999999"])
def test_what_is_no_number(typed):
    assert readings(typed) == []


def test_an_answer_is_repeated_in_words():
    question = Question("", [], options={str(key): letter for key, letter in enumerate("abcde")})
    assert [question.spoken(answer) for answer in ("1", "0,1,2,3,4", "7")] == ["b", "a, b, c, d and e", "none"]
    assert Question("", []).spoken("3,5") == "3,5"


def test_what_a_flipped_switch_does():
    seen = set()
    for instance, switch, on in product(
        ("camping", "lost-optimum"), ("heuristic", "domain_reduction", "relaxation"), (True, False)
    ):
        problem, settings = load(instance), Settings.preset("paper", iterations=30, **{switch: on})
        before, after = (Search(problem, settings, **{switch: state}).run() for state in (not on, on))
        worths = [
            -math.inf if r.objective is None else r.objective if problem.maximise else -r.objective
            for r in (before, after)
        ]
        change = "better" if worths[1] > worths[0] else "worse" if worths[1] < worths[0] else "same"
        told = [
            (f"{problem.objective_name} {r.objective}" if r.objective else "no feasible solution")
            + f", {r.nodes} nodes{', proven optimal' if r.proven_optimal else ''}"
            for r in (before, after)
        ]
        label = {"heuristic": "heuristic rollouts"}.get(switch, switch.replace("_", " "))
        question = what_if(problem, settings, switch)
        assert question.prompt == (
            f"This run ends with {told[0]}. "
            f"What will its {problem.objective_name} be with {label} {'on' if on else 'off'}?"
        )
        assert question.explanation == [f"Before: {told[0]}.", f"Now: {told[1]}."]
        assert [label for key, label in question.options.items() if question.is_right(key)] == [
            {"better": "Better", "same": "The same", "worse": "Worse"}[change]
        ]
        seen.add((problem.maximise, change))
    assert len(seen) == 6


def test_in_a_game_a_flipped_switch_is_about_the_move():
    game, seen = TicTacToe("X...O...."), set()
    for seed in range(6):
        settings = Settings(iterations=30, seed=seed, estimate=True)
        before, after = (Search(game, settings, estimate=state).run().move for state in (False, True))
        question = what_if(game, settings, "estimate")
        assert question.prompt == f"This run recommends {before}. Which move will it recommend with value estimate on?"
        assert question.explanation == [f"Before: {before}.", f"Now: {after}."]
        right = [label for key, label in question.options.items() if question.is_right(key)]
        assert right == ["The same" if before == after else "Another"]
        seen.update(right)
    assert len(seen) == 2


@pytest.mark.parametrize("run", ["puct", "hunches", "branch and bound", "untried first"])
def test_a_lessons_events_are_true_under_every_policy(run):
    for moment, books in phases(run):
        if books.phase == "simulation":
            assert EVENTS["rollout"](moment) == (bool(books.rollout) and not books.is_estimate)
        if books.phase != "selection" or not books.node:
            continue
        at_the_root, child = Moment(moment.search, 1), books.node[:1]
        has_a_draw = books.settings.policy not in ("puct", "depth_first")
        assert EVENTS["untried-drawn"](at_the_root) == (has_a_draw and child not in books.visits)
        if books.settings.policy == "puct" and len(books.visits) > 1:
            quality = {row.value: row.exploitation for row in books.table(())}
            is_best = math.isclose(quality[child[0]], max(quality.values()))
            assert EVENTS["exploitation-wins"](at_the_root) == is_best
            assert EVENTS["exploration-wins"](at_the_root) != is_best


def mean_gains(problem, settings):
    """Per enhancement: how much better the mean objective is with it, over all settings of the other three."""
    names, gains = ("heuristic", "beam", "domain_reduction", "pruning"), Counter()
    for states, seed in product(product((True, False), repeat=4), range(10)):
        objective = Search(problem, settings, seed=seed, **dict(zip(names, states, strict=True))).run().objective
        for switch, on in zip(names, states, strict=True):
            gains[switch] += Fraction(objective, 80) * (1 if on == problem.maximise else -1)
    return gains


@pytest.mark.parametrize(("instance", "iterations", "width"), [("feeder", 60, 2), ("lost-optimum", 40, 10)])
def test_which_enhancement_helps_most(instance, iterations, width):
    problem, settings = load(instance), Settings.preset("paper", iterations=iterations, beam_width=width)
    gains, question = mean_gains(problem, settings), which_enhancement(problem, settings)
    assert [key for key in question.options if question.is_right(key)] == [
        key for key in question.options if gains[key] == max(gains.values())
    ]
    assert question.prompt.startswith("All 16 combinations run with 10 seeds each.")
    assert [line.split(":")[0] for line in question.explanation] == [
        question.options[key] for key, _ in gains.most_common()
    ]


def test_only_enhancements_that_a_problem_has_are_offered():
    question = which_enhancement(CustomProblem(Prizes()), Settings.preset("paper", iterations=5))
    assert list(question.options) == ["beam", "domain_reduction", "pruning"]
