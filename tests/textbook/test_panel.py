"""The code panel says only what textbook.py really does, when it is run on the same draws."""

import math
import re
from collections import defaultdict
from pathlib import Path

import pytest

from mcts_viz import Knapsack, Phase, Search, TicTacToe, textbook
from mcts_viz.formats.catalogue import entry
from mcts_viz.search.engine.policies import POLICIES
from mcts_viz.views.moment import Moment
from mcts_viz.views.text.choices import explain_decision
from mcts_viz.web.explore.code_parts import code_parts
from tests.conftest import HOSTILE_NAMES

from .page import Panel
from .plain import Duel, Maze, Noughts, Packing
from .test_same_tree import random_knapsack
from .tracer import Tracer
from .twin import CLASSIC, VARIANTS, address_of, twin_of

SOURCE = Path(textbook.__file__).read_text("utf-8")


def panels_of(search):
    """Each phase's panel with its iteration and phase. Some selections are also stepped level by level."""
    while not search.finished:
        snapshot = search.step_phase()
        is_by_level = snapshot.phase is Phase.SELECTION and snapshot.iteration % 5 == 0
        levels = range(len(snapshot.values) + 1) if is_by_level else ()
        for level in (None, *levels):
            yield (snapshot.iteration, snapshot.phase), Panel(Moment(search, level))


def label_of(search, move, depth):
    return move if search.problem.kind == "custom" else search.problem.value_label(depth, move)


def agrees(search, text, value):
    """Whether the page's text is this value of a variable."""
    if isinstance(value, textbook.Node):
        address = address_of(search, value)
        if not address:
            return text == "the root"
        return text == f"“{search.problem.along(address).choice_label(len(address) - 1, address[-1])}”"
    if isinstance(value, list):
        # In these problems, a move's label does not depend on its depth.
        labels = [label_of(search, getattr(item, "move", item), 0) for item in value]
        if len(labels) <= 4:
            return text == f"[{', '.join(labels)}]"
        first = ", ".join(labels[:3])
        return any(text == f"[{first}, {later}, … {len(labels) - 4} more]" for later in labels[3:])
    if value is None or isinstance(value, str):
        return text == repr(value).replace("'", '"')
    if not re.fullmatch(r"−?[\d,.e−]+", text):
        return False
    return math.isclose(float(text.replace("−", "-").replace(",", "")), value, abs_tol=0.00501)


def fits(search, call, shown):
    """Whether this one call of a function ran all these lines, and left the values that stand beside them."""

    def is_left_by(line, values):
        return all(name in values and agrees(search, text, values[name]) for name, text in line.values.items())

    return all(any(is_left_by(line, values) for values in call.get(number, ())) for number, line in shown.items())


def assert_true_to_the_file(problem, plain, settings):
    """Returns the lines that were lit."""
    search = Search(problem, settings, compiled=False)
    twin = twin_of(search, plain)
    panels = list(panels_of(search))
    wanted = defaultdict(lambda: defaultdict(set))
    for when, panel in panels:
        for number, line in panel.ran.items():
            wanted[when][number] |= line.values.keys()
    tracer = Tracer(wanted)
    tracer.run(twin, settings.iterations)

    for when, panel in panels:
        assert panel.note == ""
        for function in {line.function for line in panel.ran.values()}:
            shown = {number: line for number, line in panel.ran.items() if line.function == function}
            assert any(fits(search, call, shown) for call in tracer.calls[when].values()), (when, shown)
            assert not any("off" in line.classes for line in shown.values())

    # Of the dimmed lines, only those run that ask whether their switch is on, or that set up what the others read.
    # test_file.py shows that deleting them changes nothing.
    _, panel = panels[0]
    ran = {number for calls in tracer.calls.values() for call in calls.values() for number in call}
    for number in ran:
        if "off" in panel.lines[number].classes:
            assert re.match(r" *(if .*|self.first_visit = 0)  # \w+$", panel.lines[number].text)
    return {(panel.lit.function, panel.lit.text) for _, panel in panels}


@pytest.mark.slow
def test_every_line_that_is_lit_ran_in_that_phase_and_left_those_values():
    lit = set()
    for seed, variant in enumerate(["classic", "classic", "1", "9", "16", "3"]):
        maze = Maze(seed)
        lit |= assert_true_to_the_file(maze, maze, VARIANTS[variant].replace(seed=seed, iterations=15, beam_width=3))
    # Every line that running.py can light for a step that the file has.
    assert len(lit) == 17, sorted(lit)


@pytest.mark.slow
def test_also_in_games_and_built_in_problems():
    duels = [Duel(seed) for seed in (0, 1, 2)]
    assert {duel.player("") for duel in duels} == {0, 1}
    for duel, variant in zip(duels, ("classic", "1", "classic"), strict=True):
        assert_true_to_the_file(duel, duel, VARIANTS[variant].replace(iterations=8))
    assert_true_to_the_file(TicTacToe("XO..O.X.X"), Noughts("XO..O.X.X"), CLASSIC.replace(iterations=8))
    knapsack = random_knapsack(5)
    for variant in ("classic", "1"):
        assert_true_to_the_file(knapsack, Packing(knapsack), VARIANTS[variant].replace(iterations=8))


def test_it_shows_the_very_file():
    panel = Panel(Moment(Search(Maze(0), CLASSIC, compiled=False)))
    assert [line.text for line in panel.lines.values()] == SOURCE.splitlines()
    assert panel.lit.text.strip().startswith("def run(")


@pytest.mark.parametrize("switch", ["heuristic", "domain_reduction", "pruning", "beam", "forgiving", "untried_first"])
def test_flipping_a_switch_dims_its_marked_lines_and_no_others(switch):
    opposites = {"forgiving": "strict", "untried_first": "lottery"}
    mark = opposites.get(switch, switch)
    dimmed = []
    for is_on in (False, True) if switch in opposites else (True, False):
        settings = CLASSIC.updated({switch: is_on})
        lines = Panel(Moment(Search(Maze(0), settings, compiled=False))).lines
        dimmed.append(
            {line.text for line in lines.values() if "off" in line.classes and re.search(r"  # \w+$", line.text)}
        )
    marked = {text for text in SOURCE.splitlines() if text.endswith(f"  # {mark}")}
    assert dimmed[1] - dimmed[0] == marked != set()
    main = [line for line in lines.values() if "main" in line.classes]
    assert marked & {line.text for line in main}


@pytest.mark.parametrize("policy", [name for name in POLICIES if name not in ("rank", "ucb1", "uct")])
def test_under_a_policy_that_the_file_lacks_selection_stops_at_the_call(policy):
    search = Search(Maze(0), CLASSIC, policy=policy, untried_first=False, iterations=4, compiled=False)
    for (iteration, phase), panel in panels_of(search):
        assert panel.note == f"In this run, but not in the file: the policy {policy}."
        assert not {"choose", "score"} & {line.function for line in panel.ran.values()}
        [lottery] = [line for line in panel.lines.values() if line.text.endswith("self.lottery:  # lottery")]
        assert ("off" in lottery.classes) == (policy in ("puct", "depth_first"))
        if phase is Phase.SELECTION and iteration > 1:
            assert panel.lit.function == "select"


def test_a_contest_has_the_sentences_decimals_its_level_and_the_winner_in_the_list():
    search = Search(TicTacToe(), CLASSIC, seed=1, compiled=False)
    for _ in range(40):
        search.step()
    search.step_phase()
    moment = Moment(search)
    ran = Panel(moment).ran.values()
    values = {name: value for line in ran for name, value in line.values.items()}
    sentence = explain_decision(moment.problem, search.settings, moment.decision)
    square, exploit, explore, total = re.match(r"“X on (..)” scores (\S+) \+ (\S+) . (\S+),", sentence).groups()
    assert (values["exploit"], values["explore"], values["exploit + explore"]) == (exploit, explore, total)
    assert len(total) > len("0.00")
    assert values["tried"] == f"[a1, b1, c1, {square}, … 5 more]" and square != "a2"
    assert [line.remark for line in ran if line.remark] == ["level 1 of 2"]


def test_an_estimate_is_not_shown_as_a_rollout():
    search = Search(TicTacToe(), CLASSIC, estimate=True, compiled=False)
    for _ in range(3):
        snapshot = search.step_phase()
    panel = Panel(Moment(search))
    assert {line.function for line in panel.ran.values()} == {"run"}
    assert "self.simulate(" in panel.lit.text and "no rollout" in panel.lit.remark
    assert agrees(search, panel.lit.values["result"], snapshot.rollout.objective)
    assert "value estimate" in panel.note


def test_a_game_says_whose_result_it_counts():
    search = Search(TicTacToe("X........"), CLASSIC, compiled=False)
    search.step()
    assert [line.remark for line in Panel(Moment(search)).ran.values() if line.remark] == ["for O"]


def test_a_choice_by_hand_is_not_put_down_to_the_code():
    drawn = Search(Maze(0), CLASSIC, domain_reduction=False, compiled=False)
    drawn.step()
    other = 1 if drawn.step().values == (0,) else 0
    search = Search(Maze(0), CLASSIC, domain_reduction=False, choices=[(2, 0, other)], compiled=False)
    search.step()
    search.step_phase()
    lit = Panel(Moment(search)).lit
    assert (lit.text.strip(), lit.remark) == ("node = self.choose(node)", "chosen by hand")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "settings", "missing"),
    [
        (entry("small-ship").problem, CLASSIC, "relaxation"),
        (Knapsack([5, 5, 5, 5], [2, 2, 2, 2], 5), CLASSIC.replace(merging=True), "merge states"),
        (Knapsack([9, 8, 1], [5, 5, 5], 6), CLASSIC.replace(domain_reduction=False), None),
    ],
    ids=["relaxed", "merged", "overfull"],
)
def test_where_the_engine_does_more_than_the_file_a_remark_says_so(problem, settings, missing):
    search = Search(problem, settings, iterations=12, compiled=False)
    remarks = 0
    while not search.finished:
        snapshot = search.step_phase()
        panel = Panel(Moment(search))
        reasons = {closure.reason for closure in snapshot.closed if closure.phase is snapshot.phase}
        is_infeasible = snapshot.phase is Phase.SIMULATION and snapshot.rollout and not snapshot.rollout.feasible
        is_relaxed = is_infeasible and search.settings.relaxation
        is_closed_early = "infeasible" in reasons and len(snapshot.values) < problem.variables
        assert bool(panel.lit.remark) == bool(is_relaxed or is_closed_early or "merged" in reasons)
        assert not any("off" in line.classes for line in panel.ran.values())
        assert not (is_relaxed and "result" in panel.lit.values)
        is_scaled = any("exploit" in line.values for line in panel.ran.values())
        assert not (is_scaled and search.settings.relaxation)
        remarks += bool(panel.lit.remark)
    assert remarks > 0
    assert panel.note == (f"In this run, but not in the file: {missing}." if missing else "")


def test_users_names_stay_text():
    search = Search(Knapsack([4, 3, 2, 1], [1, 1, 1, 1], 3, names=HOSTILE_NAMES), CLASSIC, compiled=False)
    search.step()
    search.step_phase()
    shown = "".join(part.content.get("html", "") for part in code_parts(Moment(search)).values())
    assert "&lt;img" in shown and "<img" not in shown
