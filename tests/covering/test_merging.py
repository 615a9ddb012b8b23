import random

import networkx as nx
import numpy as np
import pytest
from searches import search_of

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance.covering import merging
from netalliance.search.engines.penalty_annealing import brisk_annealing
from netalliance.search.recipes import Engine, Plan


def merged_answer(search, engine, work=1e7):
    search.begin("local")
    plan = Plan(search.core, search.cost, (search.best,), work)
    return merging.merged(engine).run(search, plan, random.Random(0), Budget())


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("kind", ["defensive", "offensive", "powerful"])
def test_a_merged_answer_is_a_minimal_alliance_and_no_dearer_than_its_start(kind, weight):
    G, rng = nx.connected_watts_strogatz_graph(120, 6, 0.5, seed=1), random.Random(1)
    nx.set_edge_attributes(G, {edge: rng.randint(1, 5) for edge in G.edges}, "weight")
    rule = {"kind": kind, "dominating": True, "fraction": 0.5, "weight": weight}
    search = search_of(G, **rule, cost={v: 1 + v % 3 for v in G})
    found = merged_answer(search, brisk_annealing)
    nodes = set(search.instance.without_witnesses(found).tolist())
    assert not na.deficits(G, nodes, **rule)
    assert all(na.deficits(G, nodes - {v}, **rule) for v in nodes)
    assert search.instance.cost_of(found) < search.cost


def test_each_level_holds_just_the_columns_on_which_the_one_above_disagreed():
    search = search_of(nx.random_regular_graph(6, 200, 0), kind="powerful", dominating=True)
    levels = {}

    def spy(search, plan, rng, budget):
        found = brisk_annealing.run(search, plan, rng, budget)
        answers = levels.setdefault(plan.region, [plan.starts[0]])
        answers.append(found)
        return found

    merged_answer(search, Engine("spy", "local", spy), 2e6)
    (top, answers), (below, _), _ = levels.items()
    votes = np.bincount(np.concatenate(answers), minlength=top.n)[: top.real]
    assert below.real == np.count_nonzero((votes > 0) & (votes < len(answers))) < top.real
