import random
import threading
from collections import Counter
from itertools import count

import networkx as nx
import numpy as np

from netalliance.model.problem import pose
from netalliance.search.outcome import Outcome
from netalliance.search.pool import Answer, Pool
from netalliance.search.portfolio import Portfolio, Recipe
from netalliance.search.state import Search


def answer(first, last):
    return Answer(np.arange(first, last, dtype=np.int32), last - first)


def test_the_pool_keeps_different_answers_and_only_the_best_version_of_each():
    pool, gains = Pool(), []
    for ends in ((0, 100), (200, 320), (1, 99), (0, 110), (2, 100), (400, 900)):
        pool, gained, _ = pool.admit(answer(*ends))
        gains.append(gained)
    assert gains == [True, True, True, False, False, False]
    assert [(kept.members[0], kept.cost) for kept in pool.answers] == [(2, 98), (200, 120)]
    drawn = Counter(pool.draw(random.Random(seed))[0].cost for seed in range(300))
    assert drawn[98] > drawn[120] > 50


def test_work_goes_to_the_recipe_that_pays_and_the_prover_keeps_a_share():
    search, calls = Search(pose(nx.path_graph(2000)).instance(0), 0), Counter()
    search.keep(answer(0, 2000).members, "initial")

    def counted(name, outcome):
        def attempt(portfolio, rng, budget):
            calls[name] += 1
            return outcome()

        return Recipe(name, name, attempt)

    class Prover:
        name, method, closing = "prover", "exact", False

        def ready(self, work_left):
            return True

        def turn(self, budget, work_left):
            calls["prover"] += 1
            outlooks.append(work_left)
            return Outcome()

    outlooks = []
    useful = counted("useful", lambda: Outcome(search.best[:-1]))
    portfolio = Portfolio(search, [counted("idle", Outcome), useful], Prover())
    portfolio.run(lambda: 5e7)
    assert calls["useful"] > 10 * calls["idle"] > 10 and calls["prover"] > 10
    assert search.record.method == "useful"
    assert 5e7 > outlooks[0] > 5 * outlooks[-1]  # it is told of the work that it has left


def test_rounds_widen_as_the_search_stalls_whatever_the_number_of_workers():
    def draws(workers):
        search = Search(pose(nx.path_graph(20)).instance(0), 0, workers=workers)
        search.keep(answer(0, 20).members, "initial")
        seen, late, together = [], count(), threading.Barrier(workers, timeout=60)

        def attempt(portfolio, rng, budget):
            seen.append((portfolio.used, rng.random()))
            if portfolio.used > 5e6 and next(late) < workers:
                together.wait()  # which breaks unless all the workers are busy at once
            return Outcome()

        Portfolio(search, [Recipe("idle", "local", attempt)]).run(lambda: 2e7)
        return sorted(seen)

    assert draws(1) == draws(8)
