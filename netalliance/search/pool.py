"""Several good answers that differ, to build on and to combine."""

import random
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.instance import look_up

# The pool holds this many answers, none dearer than this multiple of the best.
CAPACITY, WORST = 8, 1.6
# Two answers are versions of one if this share of the smaller is in the other.
ALIKE = 0.8
# Each answer is drawn this much less often than the next better one.
FALL = 0.65


@dataclass(frozen=True, eq=False)
class Answer:
    members: Ints
    cost: float
    stages: tuple[Ints, ...] = ()  # the ever smaller sets through which a descent came to it


@dataclass(frozen=True)
class Pool:
    """Answers by rising cost. It is immutable, so an attempt can read it while others end."""

    answers: tuple[Answer, ...] = ()

    @property
    def best(self) -> Answer:
        return self.answers[0]

    def draw(self, rng: random.Random, count: int = 1) -> list[Answer]:
        """Up to so many different answers, the better the likelier."""
        ranks = range(len(self.answers))
        order = sorted(ranks, key=lambda rank: rng.expovariate(FALL**rank))
        return [self.answers[rank] for rank in order[:count]]

    def admit(self, new: Answer) -> tuple["Pool", bool]:
        """The pool with a new answer in place of its dearer versions, and whether that is a gain.

        It replaces versions of the same cost too, since moving among equals helps.
        """
        if self.answers and new.cost > WORST * self.best.cost:
            return self, False
        versions = [old for old in self.answers if _overlap(old.members, new.members) >= ALIKE]
        if versions and versions[0].cost < new.cost:
            return self, False
        if versions and not new.stages:
            new = Answer(new.members, new.cost, versions[0].stages)
        others = (old for old in self.answers if old not in versions)
        ranked = sorted([new, *others], key=lambda answer: answer.cost)[:CAPACITY]
        kept = tuple(answer for answer in ranked if answer.cost <= WORST * ranked[0].cost)
        return Pool(kept), new in kept and not (versions and versions[0].cost == new.cost)


def _overlap(first: Ints, second: Ints) -> float:
    _, shared = look_up(second, first)
    return np.count_nonzero(shared) / min(len(first), len(second))
