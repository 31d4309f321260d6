"""What is said of a game's moves, against the ledger and against searches that remember nothing."""

import json
import re
from collections import Counter
from functools import cache

import pytest

from mcts_viz import CustomProblem, Search, Settings, TicTacToe
from mcts_viz.cli.summary import search_facts, search_summary
from mcts_viz.formats.documents import links
from mcts_viz.formats.documents.stamps import dump
from mcts_viz.views.final_move import RootMoves
from mcts_viz.views.moment import Moment
from mcts_viz.views.move_table import move_summary, move_table
from mcts_viz.views.text.endings import ending
from mcts_viz.web.app import create_app
from tests.claims.ledger import Ledger
from tests.claims.wording import about, check, listing, name, plain, rows, several
from tests.problems.test_minimax import searched
from tests.web.test_frames import ask, link_to, text_of

NOUNS = {1: "win", 0.5: "draw", 0: "loss"}
VERBS = {1: "wins", 0.5: "draws", 0: "loses"}


@cache
def solved(board):
    """For each square: its result, alpha-beta's nodes and minimax's."""
    whole, pruned = searched(board, prunes=False), searched(board, prunes=True)
    return {square: (whole[square][0], pruned[square][1], whole[square][1]) for square in whole}


class Choice:
    """The choice of a move, worked out from the ledger."""

    def __init__(self, books):
        self.books = books
        self.moves = books.rules.domain(())
        self.visits = {move: len(books.visits.get((move,), ())) for move in self.moves}
        self.rates = {move: books.average((move,)) for move in self.moves if self.visits[move]}
        self.nodes = Counter(node[0] for node in books.visits if node)
        self.most = [move for move in self.rates if self.visits[move] == max(self.visits.values())]
        self.best = [move for move in self.rates if self.rates[move] == max(self.rates.values())]
        self.differ = bool(self.rates) and not set(self.most) & set(self.best)
        self.winners = [move for move in self.rates if books.rules.winner((move,))]
        candidates = self.winners or self.most
        self.chosen = max(candidates, key=lambda move: (self.visits[move], self.rates[move]), default=None)

    def names(self, moves):
        return listing([name(self.books, (move,)) for move in moves], most=3)

    def lead(self, moves):
        return f"{self.names(moves)} {'tie for' if moves[1:] else 'has'}"

    def sentences(self):
        if not self.rates:
            return "No move has a visit yet."
        most, best = self.most, self.best
        visits = f"{self.lead(most)} the most visits ({self.visits[most[0]]}{' each' if most[1:] else ''})"
        rate = f"{self.lead(best)} the best win rate ({about(self.rates[best[0]])}"
        if most == best:
            said = [f"{self.lead(most)} both the most visits and the best win rate."]
        elif self.differ:
            said = [f"The two rules differ: {visits}, but {rate} against {about(max(map(self.rates.get, most)))})."]
        else:
            said = [f"{visits}, and {rate})."]

        if self.winners and most != [self.chosen]:
            said.append(f"{self.names([self.chosen])} wins at once, so it is recommended whatever the visits.")
        else:
            if self.differ:
                said.append("The most visited is the usual choice, since an average of fewer results may be luck.")
            if len({self.rates[move] for move in most}) > 1:
                said.append("Among equal visits, the win rate decides.")

        if waiting := len(self.moves) - len(self.rates):
            said.append(f"{waiting} of the {len(self.moves)} moves {'have' if waiting > 1 else 'has'} no visit yet.")
        return " ".join(said)

    def verdict(self):
        results = {move: result for move, (result, *_) in solved(self.books.problem.board).items()}
        top = max(results.values())
        if self.chosen is None:
            return f"Minimax knows that with best play {self.books.rules.players[0]} {VERBS[top]}."
        outcome = f"with best play {self.names([self.chosen])} {VERBS[results[self.chosen]]}"
        if results[self.chosen] == top:
            return f"Minimax approves: {outcome}, and no move does better."
        better = [move for move in results if results[move] == top]
        return f"Minimax disapproves: {outcome}, while {self.names(better)} would {NOUNS[top]}."

    def label(self, move):
        return "abc"[move % 3] + "123"[move // 3]


def steps(board, seed, iterations=30, **changes):
    """Before the first phase, and after each."""
    settings = Settings(iterations=iterations, seed=seed, policy="uct", untried_first=False)
    search = Search(TicTacToe(board), settings.replace(**changes))
    books = Ledger(search.problem, search.settings)
    yield Moment(search), Choice(books)
    while not search.finished:
        books.follow(search.step_phase())
        yield Moment(search), Choice(books)


# Boards and seeds.
RUNS = [
    ("X...O...X", 1),  # O must take an edge
    ("X...O...X", 2),
    ("XO..X.X.O", 0),  # O loses whatever it does
    (".X..O.OXX", 3),  # O can win at once, or later
    ("XX.OO....", 1),  # X must win at once
    ("XX..O....", 1),  # O must block
    ("XOXOXOOX.", 0),  # one square is left
]


@pytest.mark.slow
def test_the_sentences_are_true_in_every_phase():
    said = []
    for board, seed in RUNS:
        for moment, choice in steps(board, seed):
            html = move_summary(moment)
            check(plain(html), f"{choice.sentences()} {choice.verdict()}")
            assert ('class="differs"' in html) == choice.differ
            assert ('class="alarm"' in html) == ("disapproves" in choice.verdict())
            said.append(plain(html))
    cases = [
        "has both",
        "tie for both",
        "differ: [^(]* has the most",
        "differ: [^(]* tie for the most",
        r"each\), and",
        "wins at once",
        "usual choice",
        "win rate decides",
        "moves has no",
        "moves have no",
        "knows that",
        " approves.* wins",
        " approves.* loses",
        "would draw",
        "would win",
    ]
    assert [case for case in cases if not re.search(case, "\n".join(said))] == []


@pytest.mark.parametrize("changes", [{"untried_first": True}, {"policy": "puct", "estimate": True}], ids=str)
def test_the_sentences_are_true_under_other_rules_of_search(changes):
    for moment, choice in steps("X...O...X", seed=1, iterations=20, **changes):
        check(plain(move_summary(moment)), f"{choice.sentences()} {choice.verdict()}")


def lengths(html, attribute):
    return [float(length) for length in re.findall(rf'style="{attribute}: ([\d.]+)%', html)]


@pytest.mark.slow
@pytest.mark.parametrize(("board", "seed"), RUNS[1:4])
def test_the_table_is_true_in_every_phase(board, seed):
    exact = solved(board)
    top = max(result for result, *_ in exact.values())
    _, alpha_beta, minimax = (1 + sum(column) for column in zip(*exact.values(), strict=True))
    for moment, choice in steps(board, seed, iterations=20):
        html = move_table(moment)
        expected, bars, bold = [], [], []
        for move, (result, *counts) in exact.items():
            visits, rate = choice.visits[move], choice.rates.get(move)
            label = choice.label(move) + " ★" * (move == choice.chosen)
            expected.append([label, str(visits), about(rate), NOUNS[result], *map(str, [choice.nodes[move], *counts])])
            bars += [visits / max(1, *choice.visits.values()), rate]
            bold += [move in choice.most, move in choice.best, result == top]
        check(rows(html, "moves"), expected)

        totals = {"MCTS": len(choice.books.visits), "alpha-beta (α-β)": alpha_beta, "minimax": minimax}
        check(rows(html, "effort"), [[method, "", several(total, "node")] for method, total in totals.items()])
        bars += [total / minimax for total in totals.values()]
        assert lengths(html, "width") == pytest.approx([100 * float(bar) for bar in bars if bar], abs=0.006)
        assert lengths(html, "left") == [100 * result for result, *_ in exact.values()]
        assert ["leads" in classes for classes in re.findall(r'<td class="(.*?)"', html)] == bold


def test_solve_prints_the_same_facts():
    board = "X...O...X"
    for iterations in range(2, 30):  # the first run that ends with the two rules apart
        *_, (moment, choice) = steps(board, seed=1, iterations=iterations)
        if choice.differ:
            break
    assert choice.differ
    exact = solved(board)
    _, alpha_beta, minimax = (1 + sum(column) for column in zip(*exact.values(), strict=True))

    lines = [line.strip() for line in search_summary(moment.search).splitlines()]
    needs = f"Minimax needs {minimax:,} nodes, and alpha-beta {alpha_beta} if it tries the squares row by row."
    check(" ".join(lines[3:-1]), f"{choice.sentences()} {choice.verdict()} {needs}")

    facts = json.loads(dump(search_facts(moment.search)))
    assert facts["move"] == choice.label(choice.chosen)
    assert facts["most_visited"] == [choice.label(move) for move in choice.most]
    assert facts["best_win_rate"] == [choice.label(move) for move in choice.best]
    assert facts["minimax_approves"] is choice.verdict().startswith("Minimax approves")
    assert (facts["alpha_beta_nodes"], facts["minimax_nodes"]) == (alpha_beta, minimax)
    assert facts["moves"] == [
        {
            "move": choice.label(move),
            "visits": choice.visits[move],
            "win_rate": pytest.approx(choice.rates.get(move)),
            "nodes": choice.nodes[move],
            "exact": result,
            "alpha_beta_nodes": pruned,
            "minimax_nodes": whole,
        }
        for move, (result, pruned, whole) in exact.items()
    ]


class Doors:
    """The second player opens a door, and the game ends with the share that it gives them."""

    players = ("Host", "Guest")

    def __init__(self, shares):
        self.shares = shares

    def start(self):
        return None

    def player(self, door):
        return 1

    def moves(self, door):
        return list(self.shares) if door is None else []

    def play(self, state, door):
        return door

    def objective(self, door):
        return 1 - self.shares[door]


def opened(shares, iterations):
    """The end of a run, and how often it opened each door."""
    search = Search(
        CustomProblem(Doors(shares)), Settings(iterations=iterations, seed=1, policy="uct", untried_first=False)
    )
    visits = Counter(list(shares)[snapshot.values[0]] for snapshot in search if snapshot.values)
    return Moment(search), visits


def test_a_users_game_has_the_moves_without_minimax():
    shares = {"<b>left": 0.25, "right": 0.75}
    moment, visits = opened(shares, 30)
    html = move_table(moment)
    assert "<b>" not in html and "inimax" not in html + search_summary(moment.search)
    assert rows(html, "moves") == [
        ["<b>left", str(visits["<b>left"]), "0.25", "1"],
        ["right ★", str(visits["right"]), "0.75", "1"],
    ]
    assert ending(moment).endswith("“Guest plays right” has both the most visits and the best win rate.")
    facts = search_facts(moment.search)
    assert facts["most_visited"] == facts["best_win_rate"] == ["right"] and "minimax_nodes" not in facts


def test_a_move_that_is_ruled_out_does_not_wait_for_a_visit():
    class LockedDoor(Doors):
        def allowed(self, state, door):
            return door != "locked"

    search = Search(CustomProblem(LockedDoor({"locked": 1, "open": 0.5})), iterations=5, domain_reduction=True)
    search.run()
    html = move_table(Moment(search))
    assert rows(html, "moves") == [["open ★", "4", "0.50", "1"]] and "no visit yet" not in html


def test_rounding_errors_break_no_tie():
    moment, _ = opened({"left": 0.3, "middle": 0.3, "right": 0.3, "trap": 0.05}, 45)
    root = RootMoves(moment)
    assert len({move.average for move in root.moves[:3]}) > 1, "the floats differ, or this tests nothing"
    assert root.best_rated == root.moves[:3] and not root.differ


def test_close_win_rates_get_the_decimals_that_tell_them_apart():
    moment, _ = opened({"left": 0.5, "right": 0.5004}, 20)
    assert [row[2] for row in rows(move_table(moment), "moves")] == ["0.5000", "0.5004"]


def test_a_long_table_keeps_the_leaders_and_counts_the_rest():
    shares = {f"door {number}": number / 32 for number in range(20)}
    moment, visits = opened(shares, 400)
    html = move_table(moment)
    shown = [row[0].removesuffix(" ★") for row in rows(html, "moves")]
    hidden = [visits[door] for door in shares if door not in shown]
    assert len(shown) == 12 and max(visits, key=shares.get) in shown
    assert max(hidden) <= min(visits[door] for door in shown)
    assert f"And 8 more moves, with {sum(hidden)} visits in all." in plain(html)


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def gives_away(reply):
    return re.findall(r"(?i)minimax|<i>(?:win|draw|loss)", json.dumps(reply["parts"]))


@pytest.mark.slow
def test_the_page_shows_exact_results_unless_they_would_spoil_something(client):
    board = "X...O...X"
    shown = ask(client, link_to("tic-tac-toe"), {"do": "board", "value": board}, {"do": "goto", "position": 40})
    squares = shown["parts"]["solution"]["figure"]["data"][1]["text"]
    for square, (result, *_) in solved(board).items():
        assert squares[square].endswith(f"<i>{NOUNS[result]}</i>")
    assert "Minimax" in text_of(shown, "scene") and "Minimax table" in text_of(shown, "problem-tools")

    table = ask(client, shown["link"], {"do": "option", "name": "other_chart", "value": True})
    assert len(rows(table["parts"]["scene"]["html"], "moves")) == board.count(".")
    for link in (shown["link"], table["link"]):
        assert gives_away(ask(client, link))
        assert not gives_away(ask(client, link, {"do": "option", "name": "practice", "value": True}))
        assert not gives_away(ask(client, link, {"do": "try_it"}))
        assert not gives_away(ask(client, link, {"do": "try_it"}, {"do": "play_move", "move": 1}))

    lesson = link_to("tic-tac-toe", position=40, other_chart=True, lesson={"name": "1-four-phases", "step": 3})
    in_lesson = ask(client, lesson, page="lessons")
    assert "message" not in in_lesson and in_lesson["parts"]["solution"] and not gives_away(in_lesson)


@pytest.mark.slow
def test_compare_has_each_sides_leaders(client):
    board = "X...O...X"
    settings = Settings(iterations=30, seed=1, policy="uct", untried_first=False)
    instance = links.InstanceRef(text=links.instance_text(TicTacToe(board)))
    view = links.View(instance=instance, settings=settings, other=settings.replace(untried_first=True))

    def column(choice):
        leaders = [[choice.label(move) for move in moves] for moves in (choice.most, choice.best)]
        if choice.chosen is None:
            return ["–", "–", "–"]
        cells = [f"{len(labels)} tie" if labels[2:] else ", ".join(labels) for labels in leaders]
        return [*cells, "no" if "disapproves" in choice.verdict() else "yes"]

    sides = [[column(choice) for _, choice in steps(board, 1, untried_first=is_on)] for is_on in (False, True)]
    for position in range(0, 121, 12):
        reply = ask(client, links.encode(view.replace(position=position)), page="compare")
        expected = zip(
            ["most visited", "best win rate", "minimax approves"], *(side[position] for side in sides), strict=True
        )
        assert rows(reply["parts"]["counts"]["html"], "counts")[1:4] == [list(row) for row in expected]
