"""Every kind and constraint, with every mixture of amounts, against brute force."""

import random
from collections import Counter
from itertools import pairwise

import networkx as nx
import oracles
import pytest

import netalliance as na
from netalliance.methods import METHODS, auto, exact
from netalliance.proofs import forest, program, tree

TIE = 1 + 1e-9


@pytest.fixture(scope="module")
def cases():
    found = [oracles.Variety(seed) for seed in range(260)]
    return [(case, case.alliances()) for case in found]


def check(case, alliances, result, proved):
    least = min(map(case.cost_of, alliances))
    assert case.fits(result.nodes) and case.is_minimal(result.nodes)
    assert result.cost == case.cost_of(result.nodes) and result.lower_bound <= least * TIE
    assert result.history[-1].size == len(result.nodes)
    assert not proved or (result.optimal and result.cost <= least * TIE)
    return result.cost <= least * TIE


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_a_minimal_alliance_under_a_true_bound(method, cases):
    optimal = []
    for case, alliances in cases[:: 1 if method in ("auto", "exact") else 3]:
        limit = {"time_limit": 0.004} if method == "anneal" else {}
        if alliances:
            result = na.solve(case.G, method, seed=0, **case.arguments, **limit)
            optimal.append(check(case, alliances, result, method in ("auto", "exact")))
        else:
            with pytest.raises(nx.NetworkXUnfeasible):
                na.solve(case.G, method, seed=0, **case.arguments, **limit)
    assert method == "anneal" or sum(optimal) > 0.9 * len(optimal)


@pytest.mark.parametrize("prover", ["priced nodes", "HiGHS"])
def test_each_prover_alone_finds_the_optimum(prover, cases, monkeypatch, tune):
    branching, solve = forest.Branching, program.Highs.solve
    monkeypatch.setattr(auto, "deepen", lambda portfolio, engine: portfolio.search.begin("local"))
    monkeypatch.setattr(auto.Team, "warm_up", lambda *_: None)
    if prover == "HiGHS":
        monkeypatch.setattr(program, "PROBING_WORK", 0)
        monkeypatch.setattr(tree.Tree, "advance", lambda *_: tree.Outcome())
        tune(exact, first_work=1)
        shared = program.Highs()  # a process for each case would take a minute
        monkeypatch.setattr(program.Highs, "solve", lambda _, *more: solve(shared, *more))
    else:
        monkeypatch.setattr(forest, "Branching", lambda *a: branching(*a[:2], True))
    for case, alliances in cases:
        if alliances:
            check(case, alliances, na.solve(case.G, "exact", seed=0, **case.arguments), True)
    if prover == "HiGHS":
        assert shared._process is not None
        shared.__exit__()


def test_the_checks_follow_the_definitions(cases):
    rng, verdicts = random.Random(0), Counter()
    for case, _ in cases:
        for size in range(len(case.G) + 1):
            nodes = set(rng.sample(list(case.G), size))
            lacking = na.deficits(case.G, nodes, **case.meaning)
            assert set(lacking) == case.short(nodes) and all(x > 0 for x in lacking.values())
            verdict = size > 0 and not lacking
            if verdicts[verdict] < 200:
                assert na.is_alliance(case.G, nodes, **case.meaning) == verdict
            verdicts[verdict] += 1
    assert min(verdicts[True], verdicts[False]) > 180


def test_minimal_alliances_are_all_listed_in_order_of_cost(cases):
    for i, (case, alliances) in enumerate(cases):
        expected = sorted(sorted(s) for s in alliances if not any(t < s for t in alliances))
        listed = list(na.minimal_alliances(case.G, **case.arguments))
        assert sorted(map(sorted, listed)) == expected
        costs = list(map(case.cost_of, listed))
        assert all(a <= b * TIE for a, b in pairwise(costs))
        small = na.minimal_alliances(case.G, max_size=i % 5, **case.arguments)
        assert sorted(map(sorted, small)) == [s for s in expected if len(s) <= i % 5]


def test_each_member_gets_the_best_alliance_without_it(cases):
    for case, alliances in cases:
        if not alliances:
            continue
        nodes = alliances[len(alliances) // 3]
        found = na.alliances_without(case.G, nodes, seed=0, **case.arguments)
        assert set(found) == nodes - case.containing
        for v, result in found.items():
            others = [s for s in alliances if v not in s]
            assert (result is None) == (not others)
            assert result is None or (check(case, others, result, True) and v not in result.nodes)


def test_each_vertex_gets_the_best_alliance_that_holds_it():
    for seed in range(150):
        case = oracles.Variety(seed, most=7)
        case.containing, case.connected = set(), False
        arguments, alliances = case.meaning | case.constraints, case.alliances()
        if not alliances:
            continue
        found = na.alliances_by_vertex(case.G, seed=0, full_output=True, **arguments)
        assert set(found) == set().union(*alliances)
        for v, result in found.items():
            case.containing = {v}
            check(case, [s for s in alliances if v in s], result, True)


def test_a_start_is_taken_just_if_it_fits(cases):
    rng = random.Random(1)
    for case, alliances in cases:
        nodes = set(rng.sample(list(case.G), rng.randint(1, len(case.G)))) | case.containing
        if nodes in alliances:
            result = na.solve(case.G, "local", initial=nodes, time_limit=0, **case.arguments)
            assert result.cost <= case.cost_of(nodes) * TIE and case.fits(result.nodes)
        elif alliances:
            with pytest.raises(ValueError, match="initial"):
                na.solve(case.G, initial=nodes, **case.arguments)
