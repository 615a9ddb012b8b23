"""What every pair of a move and an engine promises."""

import random

import networkx as nx
import oracles
import pytest
from searches import members, search_of, stocked

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.estimate import Estimate
from netalliance.search import moves
from netalliance.search.clamp.schedule import Schedule
from netalliance.search.engines import exchange, mean_field, penalty_annealing, recruit, tabu, walk
from netalliance.search.guide import Guide
from netalliance.search.propagation import PROPAGATION
from netalliance.search.recipes import Engine, Move, pair


def all_of(kind, *owners):
    return {x.name: x for owner in owners for x in vars(owner).values() if isinstance(x, kind)}


EXPLORING = [moves.explore(0.2, 1.2), moves.explore(0.2, 1.2, wide=True), moves.follow(0.2, 1)]
MOVES = all_of(Move, moves) | {move.name: move for move in EXPLORING}
ENGINES = all_of(Engine, exchange, mean_field, penalty_annealing, recruit, tabu, walk, Schedule())


@pytest.fixture(scope="module")
def situations():
    """Problems of every mixture, each with a pool to build on and its answers for hints."""
    found = []
    for seed in range(56):
        case = (oracles.Variety if seed % 2 else oracles.Mixture)(seed, most=12 if seed % 2 else 30)
        search = search_of(case.G, **case.arguments)
        try:
            portfolio = stocked(search)
        except nx.NetworkXUnfeasible:
            continue
        search.guide = Guide(search.instance, Estimate(search.instance, 3, 1, Budget()))
        search.hints = tuple(answer.members for answer in portfolio.pool.answers)
        if not search.proved:
            found.append((case, portfolio))
    return found


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("move", MOVES)
def test_a_pair_gives_minimal_alliances_repeatably_and_changes_nothing(move, engine, situations):
    then = mean_field.warm_field if engine == "recruit" else None
    assert_sound(pair(MOVES[move], ENGINES[engine], then=then), situations)


def test_propagation_does_too(situations):
    assert_sound(PROPAGATION, situations, least=len(situations) // 2)


def assert_sound(recipe, situations, least=3):
    answered = 0
    for seed, (case, portfolio) in enumerate(situations):
        if not recipe.readiness(portfolio):
            continue
        search, pool = portfolio.search, portfolio.pool
        best, state = search.best, search._random.getstate()
        first, again = (recipe.attempt(portfolio, random.Random(seed), Budget()) for _ in "12")
        assert search.best is best and portfolio.pool is pool and search._random.getstate() == state
        if first.members is None:
            assert again.members is None
            continue
        answered += 1
        assert first.members.tolist() == sorted(first.members) == again.members.tolist()
        nodes = set(first.members.tolist()) & set(case.G)
        assert case.fits(nodes) and case.is_minimal(nodes)
    assert answered >= least


@pytest.mark.parametrize("move", MOVES)
def test_a_plan_is_an_alliance_that_fits_the_constraints(move, situations):
    plans = [
        (case, MOVES[move].plan(portfolio, random.Random(0), Budget()))
        for case, portfolio in situations
        if MOVES[move].ready(portfolio)
    ]
    assert any(plan for _, plan in plans)
    assert all(
        case.fits(members(plan.region) & set(case.G)) and plan.target > 0
        for case, plan in plans
        if plan
    )


def test_a_move_waits_for_what_it_builds_on():
    portfolio = stocked(search_of(nx.random_regular_graph(7, 200, seed=0), 0), answers=0)
    assert not moves.recombine.ready(portfolio) and not moves.borrow.ready(portfolio)
    assert moves.recombine.ready(stocked(portfolio.search))
