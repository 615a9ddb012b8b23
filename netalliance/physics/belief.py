"""Belief propagation on one graph: marginals, and the Bethe free energy and entropy."""

import math
import warnings
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import scipy  # which loads scipy.sparse, a slow import, only when it is used

from netalliance._kernels import Floats, Ints
from netalliance._kernels.cavity import FROZEN, Cavity, clamp, edge_terms
from netalliance._kernels.instance import Instance
from netalliance._kernels.rows import reversal
from netalliance._kernels.sums import MOST_STATES, TooManySums
from netalliance.model import arguments
from netalliance.model.arguments import Seed
from netalliance.model.graph import Cost, GraphLike, Weight
from netalliance.model.prepared import to_labels
from netalliance.model.problem import feasible_core, pose
from netalliance.model.progress import bar
from netalliance.model.rule import Need, Share
from netalliance.theory import branches
from netalliance.theory.population import first_message
from netalliance.theory.state import check_choice_of_state, checked_density, logistic, make_state

# Past this, times the mean cost, a single vertex's weight leaves the range of a double.
LARGEST_BETA = 250.0
# A fixed point is reached when no probability moves by more, relative to the largest.
TOLERANCE = 1e-10
# By then the expected number of members must be steady to this share as well.
STEADY = 1e-6
# Each sweep moves the messages this share of the way. The share is halved, down to the least,
# whenever a stretch of sweeps brings no progress, which is the mark of an oscillation.
FIRST_STEP, LEAST_STEP, STRETCH, PROGRESS = 0.7, 0.04, 30, 0.9
# With fewer members than this expected in the whole graph, only the empty set has any weight.
EMPTY = 1e-9
# The walk to a β starts high, because a strict rule puts the inflection point there.
LADDER = (3.0, 2.0, 1.0, *branches.LADDER)
SLOPE_STEP = 0.01
# On that walk a state need only be exact to this share of its distance from the β wanted.
ROUGH = 1e-5


@dataclass(frozen=True)
class Beliefs:
    """What :func:`belief_propagation` found.

    Attributes
    ----------
    marginals : dict
        Each node's probability of being a member.
    beta, density : float
        The inverse temperature, and the mean of the marginals.
    free_energy, entropy : float
        The Bethe estimates, per vertex. They count the empty set as an alliance.
    converged : bool
        Whether these describe a fixed point other than the empty set.
    empty : bool
        Whether the messages fell to the empty set.
    sweeps : int
        How many sweeps over the graph it took.

    Examples
    --------
    >>> beliefs = na.belief_propagation(nx.path_graph(2), beta=0)
    >>> beliefs.marginals, beliefs.converged
    ({0: 0.5, 1: 0.5}, True)
    """

    marginals: dict[Hashable, float] = field(repr=False)
    beta: float
    density: float
    free_energy: float
    entropy: float
    converged: bool
    empty: bool
    sweeps: int


def belief_propagation(
    G: GraphLike,
    *,
    beta: float | None = None,
    density: float | None = None,
    branch: str | None = None,
    k: float | None = None,
    fraction: Share = None,
    need: Need = None,
    weight: Weight = None,
    direction: str | None = None,
    cost: Cost = None,
    max_sweeps: int = 1000,
    seed: Seed = None,
    progress: bool = False,
) -> Beliefs:
    """Estimate how likely each vertex is to be in an alliance A drawn with weight exp(−β|A|).

    The estimate is exact on a forest, and good where short cycles are rare.

    Parameters
    ----------
    G : networkx graph, adjacency matrix or PreparedGraph
    beta, density : float
        Give exactly one. A fixed density reaches both branches of the entropy curve.
    branch : {"concave", "convex"}, optional
        With ``beta``: the dense, lower-free-energy branch (the default), or the sparse,
        higher-free-energy one.
    k, fraction, need : optional
        The rule, as in :func:`solve`.
    weight, direction, cost : optional
        As in :func:`solve`. With costs, A's total takes the place of its size, and ``density`` is
        still the share of members. Weights are taken exactly, so a vertex's must not have too many
        different sums: small whole ones do, and any do at a low degree.
    max_sweeps : int
        When to give up on a fixed point. Reaching a β may take one for each of several densities.
    seed : int, random.Random or NumPy generator, optional
        The random state of the first messages.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    Beliefs

    Warns
    -----
    RuntimeWarning
        If the messages did not converge, or fell to the empty set.

    Raises
    ------
    NetworkXPointlessConcept, NetworkXUnfeasible
        If ``G`` has no vertices, or no alliance under the rule.
    TypeError, ValueError
        For a bad argument, a density that no alliance reaches, a β that the convex branch lacks, or
        weights with too many sums.

    Examples
    --------
    >>> G = nx.random_regular_graph(5, 200, seed=1)
    >>> beliefs = na.belief_propagation(G, density=0.2, seed=0)
    >>> round(beliefs.beta, 4), round(na.theory.regular(5).at(density=0.2).beta, 4)
    (0.8143, 0.8143)
    """
    check_choice_of_state(density, beta, branch)
    if beta is None:
        density = checked_density(density)
    else:
        beta = arguments.number("beta", beta)
    max_sweeps = arguments.integer("max_sweeps", max_sweeps, least=1)
    rng = np.random.default_rng(arguments.draw_seed(seed))
    problem = pose(G, k, fraction, need, weight, direction, cost)
    # No alliance reaches outside the core, so leaving the rest out changes nothing.
    graph, core = problem.graph, feasible_core(problem.instance())
    n = len(graph)
    if density is not None and density * n >= core.n:
        raise ValueError(
            f"density must be below {core.n / n:g}, that of the largest alliance, not {density!r}"
        )
    with bar(progress, "belief propagation", unit=" sweeps") as shown:
        try:
            messages = _Messages(core, rng, max_sweeps, shown.update)
        except TooManySums as error:
            (node,) = to_labels(graph, core.lift(np.array(error.args, np.int32)))
            raise ValueError(
                f"belief propagation takes weights exactly, and these have more than "
                f"{MOST_STATES:,} partial sums, with the most so far at node {node!r}. Round them "
                'to small whole numbers, or search with solve(G, "clamp"), which takes any'
            ) from None
        if density is not None:
            note = messages.fix_members(density * n)
        else:
            limit = LARGEST_BETA / messages.scale
            note = messages.fix_beta(arguments.number("beta", beta, -limit, limit, "[]"), branch)
    if note:
        warnings.warn(f"belief propagation {note}", RuntimeWarning, stacklevel=2)

    marginals, inside = np.zeros(n), _logistic(messages.field)
    marginals[core.lift(np.arange(core.n, dtype=np.int32))] = inside
    if (
        density is not None
        and not note
        and not math.isclose(marginals.mean(), density, rel_tol=STEADY)
    ):
        raise ValueError(
            f"no beta within reach gives density {density!r} under these costs; the nearest is "
            f"{marginals.mean():g}"
        )
    state = make_state(messages.beta, float(inside @ messages.cost) / n, messages.log_z() / n)
    return Beliefs(
        dict(zip(graph, marginals.tolist(), strict=True)),
        state.beta, float(marginals.mean()), state.free_energy, state.entropy,
        converged=not note, empty=messages.empty, sweeps=messages.sweeps,
    )  # fmt: skip


class _Messages:
    """The messages on a core. The ``fix_`` methods return what went wrong, if anything."""

    def __init__(
        self, core: Instance, rng: np.random.Generator, max_sweeps: int, tick: Callable[[], object]
    ) -> None:
        self.rng, self.max_sweeps, self.tick = rng, max_sweeps, tick
        self.even = core.cost is None
        self.cost = core.unit * (np.ones(core.n) if core.cost is None else core.cost)
        self.slot_cost = np.repeat(self.cost, np.diff(core.indptr))
        self.scale = float(self.cost.mean()) or 1.0  # of 1 / β
        self.cavity = Cavity(core.indptr, core.need, core.take, self.cost)
        slots = np.arange(len(core.indices), dtype=np.int32)
        self.slots, self.reverse = slots, reversal(core.indptr, core.indices)
        self.order = _forest_order(core)
        self.messages = np.zeros((len(slots), 2))
        self.field, self.ones = np.zeros(core.n), np.ones(core.n)
        self.beta, self.empty, self.sweeps = 0.0, False, 0

    def log_z(self) -> float:
        if self.empty:
            return 0.0
        edges = edge_terms(self.messages, self.reverse, self.slots)
        return float(np.logaddexp(0, self.field).sum() + edges.sum())

    def fix_members(self, members: float) -> str:
        if self.order is not None:
            self._solve_forest(self._beta_for(members, self._solve_forest))
            return ""
        self._scatter(members / len(self.field))
        return "" if self._iterate(members=members) else self._unsettled()

    def fix_beta(self, beta: float, branch: str | None) -> str:
        if self.order is not None:
            if branch == "convex":
                raise ValueError("a forest has no convex branch: its entropy is concave")
            self._solve_forest(beta)
            return ""
        if branch == "convex":
            try:
                self._walk_to(beta, branch)
            except branches.Unsettled:
                return f"{self._unsettled()} on the way to beta={beta:g}"
            return ""
        self._scatter(0.6)
        if self._iterate(beta=beta):
            return ""
        # A fixed point may exist and yet repel every damped iteration at its own β.
        direct = self.messages.copy(), self.field.copy(), beta, self.empty
        try:
            self._walk_to(beta, branch)
        except (branches.Unsettled, branches.NoSolution) as failure:
            self.messages, self.field, self.beta, self.empty = direct
            outcome = "fell to the empty set" if self.empty else self._unsettled()
            return f"{outcome}: {failure}" if str(failure) else outcome
        return ""

    def _unsettled(self) -> str:
        return f"did not converge in max_sweeps={self.max_sweeps}"

    def _scatter(self, density: float) -> None:
        log_a, ratio = first_message(density)
        self.messages[:, 0] = log_a + self.rng.uniform(-0.5, 0.5, len(self.messages))
        self.messages[:, 1] = ratio

    def _iterate(
        self, beta: float = math.nan, members: float | None = None, aim: float | None = None
    ) -> bool:
        """Sweep to a fixed point. With an ``aim`` for β, stop early while that is far off."""
        sent = np.empty_like(self.messages)
        step, best, stretch, expected = FIRST_STEP, math.inf, math.inf, math.inf
        self.empty = False
        for sweep in range(1, self.max_sweeps + 1):
            self.cavity.sweep(self.messages, self.reverse, sent, self.field)
            self.beta = beta if members is None else self._clamp(members)
            self.field -= self.beta * self.cost
            np.clip(sent[:, 0] - self.beta * self.slot_cost, -FROZEN, FROZEN, out=sent[:, 0])
            self._count_sweep()
            before, expected = expected, float(_logistic(self.field).sum())
            if members is None and expected < EMPTY:
                self.empty = True
                self.field[:] = -math.inf
                return False
            change, largest = _distance(self.messages, sent)
            off = 0 if aim is None else abs(self.beta - aim) * self.scale
            allowed = TOLERANCE + ROUGH * min(off, 1)
            # Leaves keep their messages while everything else drains away, hence the second test.
            if change <= allowed * largest and math.isclose(before, expected, rel_tol=STEADY):
                return True
            stretch = min(stretch, change)
            if sweep % STRETCH == 0:
                if stretch > PROGRESS * best:
                    step = max(step / 2, LEAST_STEP)
                best, stretch = stretch, math.inf
            self.messages *= 1 - step
            self.messages += step * sent
        return False

    def _clamp(self, members: float) -> float:
        """The β that gives this many members, from fields that are still those at β = 0."""
        if self.even:
            return clamp(self.field, self.ones, members) / self.scale
        return self._beta_for(members, lambda beta: self.field - beta * self.cost)

    def _beta_for(self, members: float, field_at: Callable[[float], Floats]) -> float:
        wanted = math.log(members / (len(self.field) - members))

        @cache
        def excess(beta: float) -> float:
            field = field_at(beta / self.scale)
            inside, outside = (-np.logaddexp(0, sign * field) for sign in (-1, 1))
            return float(np.logaddexp.reduce(inside) - np.logaddexp.reduce(outside)) - wanted

        return branches.root(excess, -LARGEST_BETA, LARGEST_BETA, TOLERANCE / 100) / self.scale

    def _walk_to(self, beta: float, branch: str | None) -> None:
        """Reach a β through fixed densities, at which both branches attract."""
        size = len(self.field)

        def settle(position: float) -> float:
            if not self._iterate(members=size * logistic(position), aim=beta):
                raise branches.Unsettled
            return self.beta

        self._scatter(logistic(LADDER[0]))
        position = branches.solve_beta(cache(settle), beta, branch, LADDER, SLOPE_STEP, 1e-8)
        if abs(settle(position) - beta) * self.scale > 1e-6:  # β jumped between two fixed points
            raise branches.Unsettled
        self.beta = beta

    def _solve_forest(self, beta: float) -> Floats:
        """From the leaves to the roots and back, after which every message and field is exact."""
        assert self.order is not None
        for order in (self.order[::-1].copy(), self.order):
            self.cavity.sweep(self.messages, self.reverse, self.messages, self.field, beta, order)
            self._count_sweep()
        self.beta = beta
        return self.field

    def _count_sweep(self) -> None:
        self.sweeps += 1
        self.tick()


def _logistic(x: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-x))


def _distance(old: Floats, new: Floats) -> tuple[float, float]:
    """The largest change of a / (1 + a) or c / (1 + a), and the largest of them."""
    before, after = _logistic(old[:, 0]), _logistic(new[:, 0])
    moved = np.abs(after - before) + np.abs(after * new[:, 1] - before * old[:, 1])
    return float(moved.max()), float(after.max())


def _forest_order(core: Instance) -> Ints | None:
    """The vertices with each parent before its children, or None if there is a cycle."""
    if len(core.indices) >= 2 * core.n:
        return None
    roots = np.unique(core.components(), return_index=True)[1]
    if len(core.indices) != 2 * (core.n - len(roots)):
        return None
    from scipy.sparse.csgraph import breadth_first_order  # slow to import

    # One extra vertex leads to every root.
    indices = np.append(core.indices, roots).astype(np.int32)
    indptr = np.append(core.indptr, len(indices)).astype(np.int32)
    joined = scipy.sparse.csr_array(
        (np.ones(len(indices)), indices, indptr), (core.n + 1, core.n + 1)
    )
    return breadth_first_order(joined, core.n, return_predecessors=False)[1:].astype(np.int32)
