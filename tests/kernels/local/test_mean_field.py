import networkx as nx
import numpy as np
from searches import instance

from netalliance._kernels.core.budget import Budget
from netalliance._kernels.local.mean_field import MeanField
from netalliance.search.engines.mean_field import PARAMS


def test_the_mean_field_is_the_same_on_every_instruction_set_and_finds_a_planted_set():
    G = nx.planted_partition_graph(6, 40, 0.5, 0.03, seed=0)
    problem, odds = instance(G, 0), []
    for portable in (False, True):
        field = MeanField(problem, np.full(240, 1 / 6, np.float32), 1, 0, 0.3, 30, 0.1, portable)
        field.run(60, 40, 40, vars(PARAMS) | {"gain": 0.7, "loneliness": 5}, Budget())
        odds.append(field.odds())
    np.testing.assert_array_equal(*odds)
    assert set(np.argsort(-odds[0])[:40]) == set(range(40))
