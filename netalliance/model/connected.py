"""Connection where there are witnesses. Only the links between real vertices connect.

An alliance around a tree may then still fall apart, and a component of one need not be an alliance.
"""

from collections.abc import Iterator

import numpy as np

from netalliance._kernels import Ints, Longs
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.core.connect import refine_connected, steiner_tree
from netalliance._kernels.core.instance import NOBODY, Instance
from netalliance._kernels.core.peel import largest, refine
from netalliance._kernels.core.rows import assemble
from netalliance._kernels.cover.prune import prune_connected
from netalliance.model.cores import TREE_NOISE, as_whole, core, union, where, with_tree
from netalliance.model.instances import Rows, is_program
from netalliance.model.prepared import PreparedGraph


def with_links(rows: Rows, graph: PreparedGraph) -> Rows:
    """The rows, with each edge of the graph among them. Those that were not there carry nothing."""
    indptr, indices, take, need = rows
    tails = np.append(indices, graph._indices)
    heads = np.concatenate([_owners(indptr), _owners(graph._indptr)])
    if take is None:  # then the real vertices need nothing, so it does not matter what they take
        return *assemble(len(need), tails[tails < heads], heads[tails < heads]), need
    given: Longs = np.append(take, np.zeros(len(graph._indices), np.int64))
    return *assemble(len(need), tails, heads, given, np.zeros_like(given)), need


def pieces(instance: Instance, budget: Budget) -> Iterator[Instance]:
    """The largest connected alliances that hold the seeds. Every other lies within one of them."""
    found = core(instance, budget=budget)
    if found is None or not found.real:
        return
    labels = found.components(linked=True)
    if not labels.any():
        yield found
        return
    order = np.argsort(labels, kind="stable").astype(np.int32)
    starts = np.append(0, np.cumsum(np.bincount(labels)))
    wanted = labels
    if len(found.seeds):  # a piece must hold a real seed, or a supporter of a witness that is one
        seed = found.seeds[np.argmin(np.diff(found.indptr)[found.seeds])]
        real_seeds = found.without_witnesses(found.seeds)
        wanted = labels[real_seeds[:1] if len(real_seeds) else found.supporters(seed)[0]]
    for label in np.unique(wanted):
        members = order[starts[label] : starts[label + 1]]
        degrees = found.indptr[members + 1] - found.indptr[members]
        firsts = np.repeat(found.indptr[members + 1] - np.cumsum(degrees), degrees)
        vertices = union(members, found.indices[firsts + np.arange(len(firsts))])
        if len(vertices) >= len(found.seeds) and np.isin(found.seeds, vertices).all():
            yield from pieces(found.induced(vertices), budget)


def minimal_connected(
    whole: Instance, members: Ints, seed: int, budget: Budget, order: Ints | None = None
) -> Ints:
    """A minimal one among the connected alliances, from an alliance.

    If ``members`` are connected, it lies within them. Otherwise the whole instance must be a
    connected alliance. ``order`` lists places in ``members``, in the order in which to drop them.
    """
    alliance = whole.induced(members)
    if alliance.components(linked=True).any():
        alliance, order = whole.induced(_joined(whole, members, seed, budget)), None
    if order is not None or not is_program(alliance):
        kept = refine(with_tree(alliance, seed, budget), seed, budget, order)
        alliance = alliance.induced(_joined(alliance, kept, seed, budget))
    if is_program(alliance):
        assert alliance.cost is not None
        shuffled = np.random.default_rng(seed).permutation(alliance.real).astype(np.int32)
        dearest_first = shuffled[np.argsort(-alliance.cost[shuffled], kind="stable")]
        return alliance.lift(prune_connected(alliance, dearest_first, budget))
    while not len(alliance.without_witnesses(alliance.seeds)):  # until one is found that must stay
        root = (
            np.diff(alliance.indptr[: alliance.real + 1]).argmax(0, keepdims=True).astype(np.int32)
        )
        smaller = next(pieces(alliance.with_seeds(alliance.seeds, root), budget), None)
        alliance = smaller or alliance.with_seeds(union(root, alliance.seeds))
    return alliance.lift(refine_connected(alliance, seed, budget))


def _joined(alliance: Instance, members: Ints, seed: int, budget: Budget) -> Ints:
    """Join the members by a cheap tree, with the support it needs, until they are connected."""
    alliance = as_whole(alliance)
    while alliance.induced(members).components(linked=True).any():
        tree = steiner_tree(alliance.with_seeds(members), budget, seed, noise=TREE_NOISE)
        assert tree is not None
        members = tree if is_program(alliance) else refine(alliance.with_seeds(tree), seed, budget)
        budget.check()
    return members


def unserved(instance: Instance) -> tuple[int, int] | None:
    """A possible member, and a seed that those who can be joined to it cannot serve.

    None if there are no seeds, or the seeds cannot be served even without connection.
    """
    excluded, anchor = instance.excluded, None
    while len(instance.seeds):
        possible = largest(instance.with_seeds(NOBODY, connected=False), excluded, Budget())
        if len(lost := np.setdiff1d(instance.seeds, possible)):
            return None if anchor is None else (anchor, int(lost[0]))
        real = instance.without_witnesses(possible)
        labels = instance.with_seeds(NOBODY).induced(real).components()
        label, first = np.bincount(labels).argmax(), instance.seeds[0]
        if first < instance.real:
            label = labels[real.searchsorted(first)]
        assert labels.any(), "there is a connected alliance"
        anchor = int(real[labels == label][0] if first >= instance.real else first)
        excluded = union(excluded, real[where(labels != label)])
    return None


def _owners(indptr: Ints) -> Ints:
    return np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))
