"""A study's statistics and sentences, against plain arithmetic on its runs."""

import math
import random
import re
from fractions import Fraction
from itertools import product
from statistics import fmean, median_low

import numpy as np
import pytest
from pytest import approx
from scipy.stats import wilcoxon

from mcts_viz import CustomProblem, load
from mcts_viz.studies.plan import Plan, make_variants, named
from mcts_viz.studies.runs import Run, perform
from mcts_viz.studies.significance import advantages, holm, one_sided_p
from mcts_viz.studies.statistics import Analysis, Effect
from mcts_viz.views.study import summary as study
from mcts_viz.views.study.figures import study_figures
from mcts_viz.views.style import LIGHT
from tests.claims.sweep import CAMPING, FEEDER, SHIP, Errands
from tests.claims.wording import about, check, rows


def by_all_sign_patterns(differences):
    sizes = sorted(abs(difference) for difference in differences if difference)
    rank = {size: fmean(place for place, other in enumerate(sizes, 1) if other == size) for size in sizes}
    observed = sum(rank[difference] for difference in differences if difference > 0)
    patterns = product(*((0, rank[size]) for size in sizes))
    return sum(sum(pattern) >= observed for pattern in patterns) / 2 ** len(sizes)


@pytest.mark.parametrize("size", range(14))
def test_p_of_small_samples_with_ties_is_exact(size):
    chance = random.Random(size)
    sample = [0, *(chance.choice([-2, -1, 1, 1, 2, 3]) for _ in range(size))]
    assert one_sided_p(np.array(sample, float)) == approx(by_all_sign_patterns(sample))


@pytest.mark.parametrize(
    ("size", "values"), [(6, 3), (14, 4), (50, 4), (14, 10**9), (50, 10**9), (51, 10**9), (900, 30)]
)
def test_p_is_scipys(size, values):
    chance = random.Random(size)
    sample = np.array([chance.randint(1, values) * chance.choice([1, 1, -1]) for _ in range(size)], float)
    assert one_sided_p(sample) == approx(wilcoxon(sample, alternative="greater").pvalue, rel=1e-9)


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.5]) == approx([0.04, 0.09, 0.09, 0.5]) and holm([0.7, 0.6]) == [1, 1]


def test_no_solution_loses_by_more_than_any_solution():
    both, lost, won, near, alike = advantages(
        [(math.inf, math.inf), (math.inf, 9), (0, math.inf), (0.1, 0.3), (0.5, 0.7)]
    )
    assert both == 0 and -lost == won > 9 and near == alike == 0.2
    assert advantages([(0, math.inf)])[0] > 0 and advantages([(math.inf, math.inf)]).tolist() == [0]
    assert -math.inf < lost


def studied(problems, variants, baselines=(), seeds=6, **axes):
    plan = Plan(named(problems), make_variants(variants, baselines, **({"iterations": [25]} | axes)), seeds)
    runs = [perform(task, plan.instances[task.instance], 5) for task in plan.tasks()]
    return Analysis(plan, runs), runs


@pytest.fixture(scope="module")
def mixed():
    return studied([FEEDER, CAMPING], ["all"], ["greedy", "ebp"], beam_width=[2])


def gaps_of(runs, variant):
    """By instance and seed."""
    gaps = {}
    for run in (run for run in runs if run.variant == variant):
        same = [other for other in runs if other.instance == run.instance]
        reference = next((other.objective for other in same if other.proven_optimal), run.bound)
        for seed in range(6) if run.seed is None else [run.seed]:
            gaps[run.instance, seed] = Fraction(100 * abs(run.objective - reference), reference)
    return gaps


def test_rows_and_tests(mixed):
    analysis, runs = mixed
    first, raw = gaps_of(runs, "1"), {}
    for row in analysis.rows:
        own, gaps = [run for run in runs if run.variant == row.variant.name], gaps_of(runs, row.variant.name)
        assert (row.runs, row.infeasible, row.proven) == (len(own), 0, sum(run.proven_optimal for run in own))
        assert row.seconds == approx(fmean(run.seconds for run in own))
        if row.variant.name == "ebp":
            assert (row.instances, row.mean, row.gap, row.shared_gap) == (1, None, None, None)
        else:
            assert row.gap == row.shared_gap == approx(fmean(gaps.values()))
            assert row.mean == approx(fmean(run.objective for run in own))
        if row.variant.name != "1":
            leads = [gaps[case] - first[case] for case in gaps]
            signs = [sum(lead > 0 for lead in leads), leads.count(0), sum(lead < 0 for lead in leads)]
            assert [row.test.wins, row.test.ties, row.test.losses] == signs
            raw[row.variant.name] = by_all_sign_patterns(leads)
    ordered = sorted(raw.values())
    for row in analysis.rows[1:]:
        corrected = max(min(1, (len(raw) - place) * p) for place, p in enumerate(ordered) if p <= raw[row.variant.name])
        assert row.test.p == approx(corrected)


def test_effects_and_their_chart(mixed):
    analysis, runs = mixed
    gains = {}
    for switch, bit in (("heuristic", 8), ("beam", 4), ("domain_reduction", 2), ("pruning", 1)):
        means = [fmean(gaps_of(runs, str(number + 1)).values()) for number in range(16)]
        gains[switch] = fmean(means[number + bit] - means[number] for number in range(16) if not number & bit)
    ranking = sorted(gains.items(), key=lambda item: -item[1])
    assert [(effect.switch, effect.gain, effect.pairs) for effect in analysis.effects] == [
        (switch, approx(gain), 96) for switch, gain in ranking
    ]
    for effect, (_, gain) in zip(analysis.effects, ranking, strict=True):
        check(
            study.effect_in_words(effect),
            f"the gap is {about(abs(gain))} points {'smaller' if gain > 0 else 'larger'} with it",
        )
    assert study_figures(analysis, LIGHT)["effects"]["data"][0]["x"] == approx([gain for _, gain in ranking])
    assert ranking[0][
        0
    ] == "heuristic" and "The switch that helps most is heuristic rollouts: the gap" in study.conclusion(analysis)


def by_number(sentence):
    return re.sub(r" \((no|all) [^)]*\)", "", sentence)


def test_variants_are_named_by_what_is_off():
    for variant in make_variants(["all"], iterations=[1, 3]):
        said = re.fullmatch(r"\d+ \((.*)\) N=\d", study.label(variant))[1]
        off = [
            name for name in ("heuristic", "beam", "domain_reduction", "pruning") if not variant.settings.is_on(name)
        ]
        named = [] if said == "all on" else re.split(", | or ", said.removeprefix("no "))
        assert named == [name.removeprefix("domain_") for name in off] or (said, len(off)) == ("all off", 4)


def test_convergence_and_dots(mixed):
    analysis, runs = mixed
    own, final = [run for run in runs if run.variant == "9"], gaps_of(runs, "9")
    for iteration in (1, 4, 11, 25):
        reached = (next((o for at, o in run.improvements[::-1] if at <= iteration), None) for run in own)
        gaps = sorted(analysis.gap(run.instance, objective) for run, objective in zip(own, reached, strict=True))
        assert analysis.convergence("9", [iteration])[:, 0].tolist() == [gaps[2], median_low(gaps), gaps[8]]
    dots = study_figures(analysis, LIGHT)["distribution"]["data"][1]
    assert sorted(x**2 for x, y in zip(dots["x"], dots["y"], strict=True) if round(y) == 8) == approx(
        sorted(final.values())
    )


def test_the_table_shows_the_rows(mixed):
    analysis, runs = mixed
    table = {row[0].split()[0]: row[1:] for row in rows(study.table(analysis), "study")}
    assert table["6"][:6] == ["✓", "–", "✓", "–", "12", "0"] and table["EBP"][:5] == ["", "", "", "", "1"]
    assert float(table["6"][7]) == approx(fmean(gaps_of(runs, "6").values()), abs=5e-4) and table["EBP"][7] == "–"
    test = analysis.rows[15].test
    assert table["16"][-2:] == [f"{test.wins}–{test.ties}–{test.losses}", f"{test.p:.3f}"]


def test_a_baseline_on_fewer_instances_cannot_win_by_that():
    analysis, runs = studied([load("long-ship"), load("tiny-knapsack")], ["tuned-pruning"], ["ebp"], iterations=[100])
    ours, ebp = gaps_of(runs, "tuned-pruning"), gaps_of(runs, "ebp")
    assert fmean(ours.values()) > fmean(ebp.values()) and all(ours[case] < ebp[case] for case in ebp)
    assert study.conclusion(analysis) == (
        f"Tuned-pruning has the lowest mean gap, {fmean(ours.values()):.3f} %. "
        f"EBP applies to only 1 of the 2 instances; there its mean gap is {fmean(ebp.values()):.3f} %, "
        f"against {fmean(ours[case] for case in ebp):.3f} % for tuned-pruning. "
        "Tuned-pruning beats every other variant at the 5 % level."
    )
    whole, _ = studied([FEEDER], ["1"], ["ebp"], seeds=1)
    assert "applies to" not in study.conclusion(whole)
    line = study_figures(analysis, LIGHT)["convergence"]["data"][-1]
    assert (line["name"], line["visible"]) == ("EBP (on 1 of 2)", "legendonly")


def made_up(problem=SHIP, bound=100, proven=None, **objectives):
    """Objectives per variant and seed."""
    names = [name.removeprefix("v") for name in objectives]
    plan = Plan({"case": problem}, make_variants(names), max(map(len, objectives.values())))
    runs = [
        Run(
            "case",
            name,
            seed,
            value,
            bound,
            value is not None and value == proven,
            9,
            9,
            0.0,
            ((3, value),) if value else (),
        )
        for name, values in zip(names, objectives.values(), strict=True)
        for seed, value in enumerate(values)
    ]
    return Analysis(plan, runs)


@pytest.mark.parametrize(
    ("problem", "bound", "proven", "objectives", "gaps", "source"),
    [
        (SHIP, 100, None, [110, 150], [10, 50], "the bound"),
        (SHIP, 100, 120, [120, 150], [0, 25], "a proven optimum"),
        (SHIP, 0, None, [14, 21], [0, 50], "the best solution of the study"),
        (SHIP, 1, None, [14, 21], [0, 50], "the best solution of the study"),
        (SHIP, -5, None, [4, 5], [0, 25], "the best solution of the study"),
        (SHIP, None, None, [-8, -2], [0, 75], "the best solution of the study"),
        (SHIP, 0, 0, [0, 7, 14], [0, 50, 100], "a proven optimum"),
        (SHIP, 0, 0, [0, 0], [0, 0], "a proven optimum"),
        (CAMPING, 80, None, [0, 0], [100, 100], "the bound"),
        (CAMPING, None, None, [80, 60], [0, 25], "the best solution of the study"),
    ],
)
def test_what_gaps_are_measured_from(problem, bound, proven, objectives, gaps, source):
    analysis = made_up(problem, bound, proven, v1=objectives)
    assert list(analysis.gaps["1"].values()) == gaps
    zero = ["That is 0 on case, so there the worst result stands for 100 %."] if proven == 0 else []
    assert study.notes(analysis) == [f"On case, the gap is to {source}.", *zero]


@pytest.mark.parametrize(("problem", "bounds", "tightest"), [(SHIP, (90, 100), 100), (CAMPING, (130, 120), 120)])
def test_the_tightest_bound_counts(problem, bounds, tightest):
    runs = [Run("case", "1", seed, 110, bound, False, 1, 1, 0.0, ()) for seed, bound in enumerate(bounds)]
    assert Analysis(Plan({"case": problem}, make_variants(["1"]), 2), runs).references["case"].value == tightest


def test_a_stopped_study_compares_only_what_all_have_run():
    analysis = made_up(v1=[104, 190], v2=[106])
    assert [(row.runs, row.mean, row.gap) for row in analysis.rows] == [(2, 104, 4), (1, 106, 6)]
    assert study.conclusion(analysis).startswith("Variant 1 (all on) has the lowest mean gap, 4.000 %.")


def test_runs_that_are_not_in_the_plan_are_left_out():
    keys = [("case", "1", 0), ("case", "1", 1), ("case", "2", 0), ("other", "1", 0)]
    runs = [Run(*key, 110, 100, False, 1, 1, 0.0, ()) for key in keys]
    assert Analysis(Plan({"case": SHIP}, make_variants(["1", "3"]), 1), runs).runs == runs[:1]


def test_runs_without_a_solution_are_counted_not_averaged_away():
    analysis = made_up(v1=[150, 150, 150], v9=[101, None, None])
    row, (effect,) = analysis.rows[1], analysis.effects
    assert (row.infeasible, row.mean, row.gap, row.shared_gap, row.test.wins, row.test.losses) == (
        2,
        None,
        None,
        1,
        2,
        1,
    )
    assert (
        study.effect_in_words(effect) == "the gap is 49 points larger with it, and runs with no solution go from 2 to 0"
    )
    assert analysis.convergence("9", [1, 5]).tolist() == [[np.inf, 1], [np.inf, np.inf], [np.inf, np.inf]]
    assert "The shared gap covers the 1 case (instance and seed) in which every search found one." in study.notes(
        analysis
    )
    assert rows(study.table(analysis), "study")[1][5:11] == ["3", "2", "0", "–", "–", "1.000"]


LOW, HIGH = [101, 102, 103, 104, 105, 106, 107], [111, 113, 115, 117, 119, 121, 123]


@pytest.mark.parametrize(
    ("objectives", "conclusion"),
    [
        ({"v1": []}, None),
        ({"v1": [110]}, "Variant 1 has the lowest mean gap, 10.000 %."),
        ({"v1": [None]}, "No variant has a solution in every case, so none has a mean."),
        (
            {"v1": [110] * 5, "v2": [110] * 5, "v3": [110] * 5},
            "Variant 1, variant 2 and variant 3 share the lowest mean gap, 10.000 %. "
            "All variants tie in every run, so the data show no difference.",
        ),
        (
            {"v1": HIGH, "v2": LOW},
            "Variant 2 has the lowest mean gap, 4.000 %. "
            "The data do not show, at the 5 % level, that variant 1 beats any other.",
        ),
        (
            {"v1": LOW, "v2": HIGH, "v3": [100] * 7},
            "Variant 3 has the lowest mean gap, 0.000 %. "
            "Variant 1 beats 1 of the 2 others at the 5 % level; the data do not show that it beats 3. "
            "The switch that helps most is pruning: the gap is 13 points smaller with it.",
        ),
        (
            {"v1": LOW, "v2": HIGH, "v3": HIGH},
            "Variant 1 has the lowest mean gap, 4.000 %. Variant 1 beats every other variant at the 5 % level. "
            "The switches that help most are domain reduction and pruning, equally.",
        ),
        (
            {"v1": [104, 104], "v2": [190, 190], "v3": [104, None]},
            "Variant 1 has the lowest mean gap, 4.000 %. "
            "The data do not show, at the 5 % level, that variant 1 beats any other. "
            "The switch that helps most is domain reduction: the gap is the same with it, "
            "and runs with no solution go from 1 to 0.",
        ),
        (
            {"v1": [190], "v2": [101], "v3": [180]},
            "Variant 2 has the lowest mean gap, 1.000 %. "
            "The data do not show, at the 5 % level, that variant 1 beats any other.",
        ),
    ],
)
def test_conclusions(objectives, conclusion):
    analysis = made_up(**objectives) if conclusion else Analysis(Plan({"case": SHIP}, make_variants(["1"]), 1), [])
    assert by_number(study.conclusion(analysis)) == (conclusion or "No run has finished yet.")


@pytest.mark.parametrize(
    ("winners", "told"),
    [
        ("1 1 tie", None),
        ("1 2 tie 2", "variant 2 on b and d; variant 1 on a."),
        ("1 2 3 4 5", "variant 1 on a; variant 2 on b; variant 3 on c; 2 others elsewhere."),
    ],
)
def test_the_conclusion_says_which_search_wins_where(winners, told):
    winner_on = dict(zip("abcde", winners.split(), strict=False))
    runs = [
        # The winner loses on the first seed, and wins on the mean.
        Run(instance, variant, seed, (111, 101)[seed] if variant == winner else 110, 100, False, 1, 1, 0.0, ())
        for instance, winner in winner_on.items()
        for variant in "12345"
        for seed in range(2)
    ]
    analysis = Analysis(Plan(dict.fromkeys(winner_on, SHIP), make_variants(list("12345")), 2), runs)
    found = re.search(r"depends on the instance: (.*?\.)", by_number(study.conclusion(analysis)))
    assert (found and found[1]) == told


def test_variants_that_differ_only_in_a_switch_that_their_policy_fixes_are_one():
    analysis, _ = studied([CAMPING], ["1", "5", "2"], seeds=1, iterations=[20], policy=["depth_first"])
    labels = [study.label(row.variant).removesuffix(" depth_first") for row in analysis.rows]
    assert labels == ["1 (no beam)", "2 (no beam or pruning)"]
    assert "With pruning, depth_first is branch and bound. It never has a beam." in study.notes(analysis)


def test_a_beam_is_compared_with_its_absence_at_every_width():
    analysis, runs = studied([FEEDER], ["1", "2", "5"], seeds=2, iterations=[60], beam_width=[1, 3])
    effects = {effect.switch: effect for effect in analysis.effects}
    assert {switch: effect.pairs for switch, effect in effects.items()} == {"beam": 4, "pruning": 4}
    means = {name: fmean(gaps_of(runs, name).values()) for name in ("1 w=1", "1 w=3", "2 w=1", "2 w=3")}
    assert effects["pruning"].gain == approx((means["2 w=1"] + means["2 w=3"] - means["1 w=1"] - means["1 w=3"]) / 2)


def test_switches_that_a_problem_lacks_are_not_ticked_or_judged():
    analysis, _ = studied([CustomProblem(Errands())], ["all"], seeds=2)
    assert [row[:5] for row in rows(study.table(analysis), "study")] == [
        ["1 (all on)", "n/a", "✓", "n/a", "n/a"],
        ["5 (no beam)", "n/a", "–", "n/a", "n/a"],
    ]
    assert [effect.switch for effect in analysis.effects] == ["beam"]
    assert study.conclusion(analysis).endswith(
        "Left out, as the same search as an earlier variant: 2, 3, 4, 6, 7 and 9 more. "
        "The switches in which they differ do not apply here."
    )
    assert not any(variant.settings.pruning is not False for variant in analysis.variants)
    assert "Pruning: not available on Errands." in study.notes(analysis)


def test_an_instance_that_lacks_a_switch_does_not_water_its_effect_down():
    alone, _ = studied([FEEDER], ["1", "9", "paper"], seeds=2)
    mixed, _ = studied([FEEDER, CustomProblem(Errands())], ["1", "9", "paper"], seeds=2)
    assert mixed.effects == alone.effects and len(mixed.rows) == 3
    assert alone.has_one_objective and not mixed.has_one_objective


@pytest.mark.parametrize(("gap", "text"), [(0, "0.000"), (0.000123, "0.00012"), (0.01, "0.010"), (12.3456, "12.346")])
def test_small_gaps_keep_their_digits(gap, text):
    assert study.gap_text(gap) == text


def test_p_in_words():
    analysis = made_up(v1=list(range(101, 113)), v2=list(range(121, 133)), v3=list(range(101, 113)))
    assert [study.p_text(row.test) for row in analysis.rows] == ["", "< 0.001", "all tied"]


def test_making_runs_feasible_counts_by_its_share_and_before_any_gain():
    effects = [Effect("beam", 10, 9.0, 3, 3), Effect("pruning", 4, None, 0, 2), Effect("heuristic", 40, -1.0, 5, 10)]
    assert [effect.benefit for effect in effects] == [(0, 9), (0.5, 0), (0.125, -1)]
    assert study.most_helpful([Effect("beam", 10, 0.5, 0, 0)])


def test_a_study_in_which_one_side_finds_nothing():
    analysis = made_up(v1=[110, 120], v9=[None, None])
    assert study.effect_in_words(analysis.effects[0]) == "runs with no solution go from 2 to 0"
    assert "A variant with a run that found no solution has no mean." in study.notes(analysis)
    assert made_up(bound=None, v1=[None]).rows[0].gap is None
    assert made_up(bound=0, proven=0, v1=[0, 4]).rows[0].mean == 2


def test_baselines_alone_and_one_that_finds_nothing():
    alone, runs = studied([FEEDER], [], ["ebp", "spa"], seeds=1)
    assert [row.mean for row in alone.rows] == [run.objective for run in runs]
    crowded, _ = studied([load("crowded-ship"), CustomProblem(Errands())], ["tuned"], ["greedy"], seeds=1)
    assert "Greedy applies to only 1 of the 2 instances, so it has no mean." in study.conclusion(crowded)


def test_many_unbeaten_variants_are_counted():
    objectives = {"v1": list(range(101, 113)), "v2": [150] * 12} | {f"v{number}": [100] * 12 for number in range(3, 10)}
    assert "do not show that it beats 3, 4, 5, 6, 7 and 2 more." in by_number(study.conclusion(made_up(**objectives)))


def test_on_the_way_to_an_optimum_of_0_no_gap_passes_100():
    run = Run("case", "1", 0, 0, 0, True, 9, 9, 0.0, ((1, 8), (2, 2), (5, 0)))
    analysis = Analysis(Plan({"case": SHIP}, make_variants(["1"]), 1), [run])
    assert analysis.convergence("1", [1, 2, 5])[1].tolist() == [100, 25, 0]
