"""One problem in every form that a user may hold it in, against brute force in exact fractions."""

import io
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

import netalliance as na

POWERS = 15
LAYOUTS = ("coo", "csr", "csc", "bsr", "lil", "dok", "dia")
FORMS = ("graph", "table", "dense", *LAYOUTS, "npy", "npz", "mtx", "csv")


class Case:
    """Weights are the decimals that they print as, and the rule allows no tolerance."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.n, self.directed = rng.randint(4, 7), rng.random() < 0.4
        if seed % 2:  # few digits, so that heavy weights tie and light ones decide
            lowest, steps = rng.randint(-12, 0), (0, 0, 1, 7, POWERS, POWERS)
            draw = lambda: float(f"{rng.randint(1, 3)}e{lowest + rng.choice(steps)}")  # noqa: E731
        else:
            lowest = rng.randint(-30, 10)
            draw = lambda: 10 ** (lowest + rng.uniform(0, POWERS))  # noqa: E731
        ring = nx.cycle_graph(self.n, nx.DiGraph if self.directed else nx.Graph)
        more = nx.gnp_random_graph(self.n, 0.4, rng, self.directed)
        more.remove_edges_from([(1, 0)])  # a matrix of arcs must not be symmetric by chance
        self.arcs = [(u, v, draw()) for u, v in nx.compose(ring, more).edges]
        self.direction = rng.choice(("in", "out", None))
        self.rule = rng.choice((
            {}, {"k": draw()}, {"k": -draw()}, {"need": draw()}, {"need": draw()},
            {"fraction": rng.choice((0.3, 0.75, 1))}, {"fraction": 1e-9},
        ))  # fmt: skip
        self.kind = (
            rng.choice(("defensive", "defensive", "offensive")) if self.rule else "defensive"
        )
        self.dominating = rng.random() < 0.3
        self.rows = [[Fraction(0)] * self.n for _ in range(self.n)]
        for u, v, weight in self.arcs:
            ends = {"in": [(v, u)], "out": [(u, v)]}.get(self.directed and self.direction)
            for taker, giver in ends or [(u, v), (v, u)]:
                self.rows[taker][giver] += Fraction(repr(weight))
        ((name, value),) = (self.rule or {"k": 0}).items()
        value, totals = Fraction(repr(value)), map(sum, self.rows)
        self.needs = [
            {"k": (total + value) / 2, "fraction": total * value, "need": value}[name]
            for total in totals
        ]

    def short(self, members):
        for v, row in enumerate(self.rows):
            inside = sum(row[u] for u in members)
            if v not in members and not inside:
                is_short = self.dominating
            else:
                is_short = (v in members) == (self.kind == "defensive") and inside < self.needs[v]
            if is_short:
                yield v

    def forms(self, names):
        """Each form, with the number that it gives each vertex."""
        for form in names:
            number = self.rng.sample(range(self.n), self.n)
            arcs = [(number[u], number[v], w) for u, v, w in self.arcs]
            self.rng.shuffle(arcs)
            yield form, [v + (form == "mtx") for v in number], self._stored(form, arcs)

    def _stored(self, form, arcs):
        G = nx.DiGraph() if self.directed else nx.Graph()
        G.add_weighted_edges_from(arcs)
        options = {"weight": "weight", "direction": self.direction}
        if form == "graph":
            return G, options
        A = nx.to_numpy_array(G, range(self.n))
        if form == "dense":
            return A, options
        entries = sparse.coo_array(A)
        order = self.rng.sample(range(entries.nnz), entries.nnz)
        places = entries.row[order], entries.col[order]
        entries = sparse.coo_array((entries.data[order], places), A.shape)
        if form in LAYOUTS:
            return entries.asformat(form), options
        file = io.BytesIO()
        if form == "table":
            file.write("".join(f"{u},{v},{w!r}\n" for u, v, w in arcs).encode())
            options |= {"format": "edgelist", "source": 0, "target": 1, "weight": 2}
            options |= {"header": False, "direction": self.direction if self.directed else None}
        elif form == "csv":
            np.savetxt(file, A, delimiter=",")
            options |= {"format": "matrix", "header": False}
        elif form == "mtx":
            scipy_io.mmwrite(file, entries, precision=17)
        else:
            np.save(file, A) if form == "npy" else sparse.save_npz(file, entries.tocsr())
        file.seek(0)
        return na.prepare(file, **options), {}


@pytest.mark.parametrize("seeds", [range(start, start + 20) for start in range(0, 80, 20)], ids=str)
def test_every_form_of_a_problem_agrees_with_exact_fractions(seeds):
    """The first problems come in every form, and the others in two that take turns."""
    for seed in seeds:
        case = Case(seed)
        subsets = [s for size in range(case.n) for s in combinations(range(case.n), size + 1)]
        short = {s: set(case.short(s)) for s in subsets}
        least = min((len(s) for s in subsets if 0 in s and not short[s]), default=None)
        names = FORMS if seed < 10 else ("graph", FORMS[1 + seed % (len(FORMS) - 1)])
        for form, number, (G, options) in case.forms(names):
            options = {"kind": case.kind, "dominating": case.dominating, **case.rule, **options}
            for members in case.rng.sample(subsets, 3):
                lacking = na.deficits(G, [number[v] for v in members], **options)
                assert set(lacking) == {number[v] for v in short[members]}, (seed, form)
            try:
                result = na.solve(G, "exact", containing=number[0], seed=0, **options)
            except nx.NetworkXUnfeasible:
                assert least is None, (seed, form)
                continue
            assert (result.cost, result.lower_bound) == (least, least), (seed, form)
            assert not short[tuple(sorted(map(number.index, result.nodes)))], (seed, form)
