import networkx as nx
import numpy as np
import pytest
from cascades import first_answer, task_of, unfinished

import netalliance as na
from netalliance._kernels.core.budget import Budget, Spent
from netalliance.spreading import rounds
from netalliance.spreading.bounds import prove


def bounds(task, members, work):
    found = []
    try:
        found.extend(prove(task, members, Budget(work)))
    except Spent:
        assert found
    return found


def test_every_bound_is_true_and_the_last_is_the_optimum():
    for case in unfinished(150, most=10):
        task = case.task()
        least = (case.least_cost() - case.cost_of(case.containing)) / task.instance.unit
        slack = 1e-8 * case.least_cost() / task.instance.unit
        for work in (3000, 1e9):  # the first is cut short
            found = bounds(task, task.ranking, work)
            for members, bound in found:
                assert bound <= least + slack
                assert case.fits(case.containing | set(task.names[members].tolist()))
        assert found[-1][1] == pytest.approx(least, abs=slack)
        assert task.cost(found[-1][0]) == pytest.approx(least, abs=slack)


def test_the_parts_of_a_connected_graph_add_up():
    task = task_of(nx.ring_of_cliques(60, 7))  # the two outside neighbours of a clique spare it one
    assert bounds(task, first_answer(task), 5e6)[-1][1] >= 2 * 60


def test_first_rounds_too_short_for_a_bound_do_not_starve_the_later_ones(tune):
    tune(rounds, first_passes=20, most_passes=3000)  # as on a graph of millions of edges
    result = na.target_set(nx.relaxed_caveman_graph(100, 6, 0.1, seed=0), seed=0, full_output=True)
    assert result.lower_bound > 0.8 * result.cost  # counting edges gives under a half


@pytest.mark.parametrize(("degree", "share"), [(3, 1 / 4), (5, 1 / 6), (7, 1 / 8)])
def test_counting_edges_bounds_a_regular_graph(degree, share):
    task = task_of(nx.random_regular_graph(degree, 240, seed=0))
    assert bounds(task, np.arange(240, dtype=np.int32), 1e5)[0][1] == 240 * share + 1
