from itertools import count, islice

import networkx as nx
import numpy as np
import pytest
from cascades import first_answer, greedy, task_of, unfinished

import netalliance as na
from netalliance._kernels.core.budget import Budget, Spent
from netalliance.spreading.annealing import anneal
from netalliance.spreading.crossover import crossover
from netalliance.spreading.exchange import Exchanger
from netalliance.spreading.narrows import Narrows


def annealed(task, start, steps=20):
    ticks = count()
    return list(anneal(task, start, 0, Budget(), lambda: next(ticks) / steps))


def exchanged(task, start, windows=3):
    return list(islice(Exchanger(task).run(start, 0, Budget()), windows))


@pytest.mark.parametrize("engine", [annealed, exchanged])
def test_an_engine_gives_valid_answers_and_nearly_always_a_best_one(engine):
    misses, cases = 0, unfinished(150, most=10)
    for case in cases:
        task = case.task()
        start = first_answer(task, task.ranking[::-1])
        answers = engine(task, start) if task.cost(start) else [start]
        sets = [case.containing | set(task.names[members].tolist()) for members in answers]
        assert all(map(case.fits, sets))
        misses += min(map(case.cost_of, sets)) > case.least_cost() * (1 + 1e-8)
    assert misses < 0.1 * len(cases)


def test_annealing_nears_the_limit_of_a_regular_graph():
    task = task_of(nx.random_regular_graph(5, 600, seed=0))
    start = first_answer(task)
    assert min(map(len, annealed(task, start, 200))) <= 0.2 * 600 < 0.21 * 600 < len(start)


def test_exchange_finds_better_hubs_than_the_highest_degrees():
    task = task_of(nx.barabasi_albert_graph(1000, 5, seed=0))
    start = first_answer(task)
    assert len(exchanged(task, start)[-1]) < len(start)


def test_crossover_takes_the_better_parent_in_each_place():
    task = task_of(nx.disjoint_union(nx.star_graph(4), nx.star_graph(6)))
    parents = np.array([1, 2, 5], np.int32), np.array([0, 6, 7, 8], np.int32)
    assert sorted(crossover(task, *parents, Budget())) == [0, 5]


def test_pruning_by_halves_equals_pruning_one_by_one():
    for seed in range(5):
        G = nx.powerlaw_cluster_graph(60, 2, 0.5, seed=seed)
        assert first_answer(task_of(G)).tolist() == sorted(greedy(G))


def test_a_cascade_without_each_member_is_measured_as_from_scratch():
    for case in unfinished(40):
        task = case.task()
        members, worth = task.ranking[::2].copy(), 2.0**task.names
        for i, total in enumerate(task.cascade(Budget()).without_each(members, worth)):
            reached = case.reached(
                case.containing | set(task.names[np.delete(members, i)].tolist())
            )
            assert total == sum(2**v for v in reached - case.reached(case.containing))


def test_an_engine_stops_with_its_budget():
    task = task_of(nx.random_regular_graph(5, 200, seed=0))
    start = first_answer(task)
    for run in (
        lambda budget: Exchanger(task).run(start, 0, budget),
        lambda budget: anneal(task, start, 0, budget, lambda: 0),
    ):
        with pytest.raises(Spent):
            list(run(budget := Budget(1e6)))
        assert budget.used < 1.3e6


def test_vital_members_are_needed_and_change_no_answer(monkeypatch):
    cases = [case.task() for case in unfinished(60, most=10)]
    G = nx.random_regular_graph(5, 1000, seed=0)
    cases += [task_of(G), task_of(G, reach=0.7), task_of(nx.barabasi_albert_graph(300, 2, seed=0))]
    plain = [first_answer(task).tolist() for task in cases]
    for name in ("PRUNING_WORK", "PRUNING_PASSES", "MANY"):
        monkeypatch.setattr(f"netalliance.spreading.task.{name}", 1)
    assert [first_answer(task).tolist() for task in cases] == plain
    for task in cases:
        members = task.cascade(Budget()).extend(task.ranking[::-1].copy(), task.goal)
        for v in np.flatnonzero(Narrows(task.instance, members, Budget()).vital(task.goal))[:20]:
            assert task.cascade(Budget(), members[members != v]).size < task.goal
    regular = np.array(plain[-3], np.int32)
    assert Narrows(cases[-3].instance, regular, Budget()).vital(1000).sum() > len(regular) / 2


@pytest.mark.parametrize("tipped", [0.2, 1])
def test_tests_that_end_early_still_give_a_minimal_answer(monkeypatch, tipped):
    for name, value in {"PRUNING_WORK": 1, "PRUNING_PASSES": 1, "PATIENCE": 0, "MANY": 999}.items():
        monkeypatch.setattr(f"netalliance.spreading.task.{name}", value)
    monkeypatch.setattr("netalliance.spreading.narrows.TIPPED", tipped)
    monkeypatch.setattr("netalliance.spreading.narrows.WIDEST", 3)
    for G in (nx.gnm_random_graph(1500, 4000, seed=0), nx.random_regular_graph(5, 1000, seed=0)):
        task = task_of(G)
        members = first_answer(task)
        assert task.cascade(Budget(), members).size == len(G) == len(na.cascade(G, members))
        assert task.cascade(Budget()).without_each(members, np.ones(len(G))).max() < len(G)


def test_a_large_graph_with_even_degrees_gets_an_annealed_first_answer(monkeypatch):
    G = na.prepare(nx.random_regular_graph(5, 2000, seed=0))
    plain = na.target_set(G, time_limit=0, full_output=True)
    monkeypatch.setattr("netalliance.spreading.opening.MANY_MEMBERS", 100)
    first = na.target_set(G, time_limit=0, seed=0, full_output=True)
    assert (plain.method, first.method) == ("greedy", "anneal") and len(first) < len(plain)
    assert len(na.cascade(G, first)) == 2000
