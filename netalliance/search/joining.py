"""Connection for engines that know nothing of it: a random cheap tree becomes further seeds."""

import math
import random
from dataclasses import dataclass

import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.connect import steiner_tree
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance.model.cores import union
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    # In the Steiner tree, a vertex's length is (its cost with its likely support) ** power, times a
    # random factor of up to e ** noise, times discount ** power if it is a member of the answer.
    # These are the ranges of the three.
    power: tuple[float, float] = (0.2, 1.8)
    noise: tuple[float, float] = (0.5, 2.5)
    discount: tuple[float, float] = (0.1, 3.0)


PARAMS = _Params()


def joined(
    search: Search,
    rng: random.Random,
    budget: Budget,
    members: Ints = NOBODY,
    without: Ints = NOBODY,
    cap: float = math.inf,
) -> Instance | None:
    """The whole instance. If it must be connected, a tree that joins the seeds becomes seeds too.

    Every minimal alliance around that tree is connected. The tree mostly follows ``members``.
    None if there is no tree.
    """
    instance = search.instance
    if not instance.connected:
        return instance
    whole = search.core
    whole = whole.with_seeds(whole.seeds, union(whole.excluded, whole.locate(without)))
    power, noise = rng.uniform(*PARAMS.power), rng.uniform(*PARAMS.noise)
    discount, seed = rng.uniform(*PARAMS.discount) ** power, rng.getrandbits(64)
    inside = whole.locate(members)
    support = search.guide and search.guide.support(whole.lift(np.arange(whole.n)))
    tree = steiner_tree(whole, budget, seed, power, noise, inside, discount, cap, support)
    return None if tree is None else instance.with_seeds(whole.lift(tree), connected=False)
