"""Target sets by brute force, in exact arithmetic."""

import math
import random
from fractions import Fraction
from itertools import combinations

from oracles import Mixture

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance.model.problem import pose
from netalliance.spreading.problem import Spreading


class Contagion(Mixture):
    """A mixture whose cascade must reach a share of the vertices, perhaps from ``within`` a set."""

    def __init__(self, seed, most=9):
        super().__init__(seed, most)
        rng, n = random.Random(~seed), len(self.G)
        self.reach = rng.choice((1, 1, 1, 0.9, 0.5, Fraction(1, 3)))
        self.goal = math.ceil(Fraction(str(self.reach)) * n)
        self.containing = self.containing if rng.random() < 0.4 else set()
        within = self.containing | set(rng.sample(range(n), n * 3 // 4))
        within = within if rng.random() < 0.2 else None
        self.allowed = (set(self.G) if within is None else within) - self.excluding
        self.arguments |= {"reach": self.reach, "containing": self.containing, "within": within}

    def reached(self, nodes):
        active = set(nodes)
        while joining := {
            v
            for v in set(self.G) - active
            if any(w for u, w in self.supporters[v].items() if u in active)
            and not self.lacks(v, active, self.need)
        }:
            active |= joining
        return active

    def fits(self, nodes):
        return self.containing <= nodes <= self.allowed and len(self.reached(nodes)) >= self.goal

    def is_minimal(self, nodes):
        return not any(self.fits(nodes - {v}) for v in nodes)

    def least_cost(self):
        free = self.allowed - self.containing
        sets = (
            self.containing.union(s) for k in range(len(free) + 1) for s in combinations(free, k)
        )
        return next((self.cost_of(s) for s in sorted(sets, key=self.cost_of) if self.fits(s)), None)

    def task(self):
        """What is left to do once ``containing`` has spread."""
        given = dict(self.arguments)
        constraints = [given.pop(name) for name in ("containing", "excluding", "within")]
        return task_of(self.G, *constraints, **given)


def task_of(G, containing=None, excluding=None, within=None, reach=1, **meaning):
    posed = pose(G, **meaning)
    problem = Spreading(posed.graph, posed.kind, posed.costs, posed.asked, Fraction(str(reach)))
    instance = problem.instance(containing, excluding, within)
    return problem.task(instance).after(instance.seeds, Budget())


def first_answer(task, *first):
    return task.minimal(task.taken(Budget(), *first), Budget())


def unfinished(count, most=9):
    """The mixtures among so many that have an answer with more members than ``containing``."""
    cases = (Contagion(seed, most) for seed in range(count))
    return [case for case in cases if case.fits(case.allowed) and not case.fits(case.containing)]


def greedy(G):
    """Take vertices by falling degree until all have joined, and drop them by rising degree."""
    members = []
    for v in sorted(G, key=G.degree, reverse=True):
        members += [v] * (v not in na.cascade(G, members))
    for v in sorted(members, key=G.degree):
        if len(na.cascade(G, set(members) - {v})) == len(G):
            members.remove(v)
    return members
