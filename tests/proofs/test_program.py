import networkx as nx
import oracles
import pytest

import netalliance as na
from netalliance.model.problem import make_instance
from netalliance.model.rule import make_rule
from netalliance.proofs import program
from netalliance.search.state import Search


@pytest.mark.parametrize(("seed", "containing"), [(0, [0]), (1, [7]), (2, [3, 30]), (3, [])])
@pytest.mark.parametrize("probing", [0, program.PROBING_WORK])
def test_row_generation_alone_reaches_the_optimum_and_proves_it(
    seed, containing, probing, monkeypatch
):
    monkeypatch.setattr(program, "PROBING_WORK", probing)
    G = nx.powerlaw_cluster_graph(45, 3, 0.3, seed=seed)
    search = Search(make_instance(na.prepare(G), make_rule(), containing), 0)
    search.begin("local")
    program.Program(search).run()
    assert oracles.is_alliance(G, search.best.tolist(), oracles.needs(G))
    assert (
        search.lower_bound
        == search.size
        == oracles.integer_program(G, oracles.needs(G), containing)
    )
