"""Many queries that differ in one vertex, which share their answers, on many cores or a cluster."""

import math
import multiprocessing
import uuid
import warnings
from collections.abc import Generator
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from netalliance._kernels import Ints
from netalliance._kernels.core.instance import Instance
from netalliance.alliances import stopping
from netalliance.methods import find_method
from netalliance.model.progress import bar
from netalliance.search.known import Known
from netalliance.search.record import Findings
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    # Without a time limit, the vertices share the work of a few single queries, since each answer
    # serves its other members too. An *effort* is a share of a single query's work.
    full_queries: float = 3.0
    min_effort: float = 0.003  # for one vertex
    # Some *scouts* go first, and the others start from their answers.
    scout_every: int = 32  # one vertex in so many is a scout
    max_scouts: int = 16
    scout_effort: float = 15.0  # a scout's effort / another vertex's
    min_hard: float = 0.1  # at least this share of the others is expected to stay unproved
    # The others are cut into tasks. The cut does not depend on the workers, so no answer does.
    tasks: int = 32
    max_task: int = 500  # vertices


PARAMS = _Params()

Solved = list[tuple[int, Findings | None]]  # None for a vertex whose query has no answer


@dataclass(frozen=True)
class Settings:
    """The checked arguments that all the searches of a batch get."""

    method: str
    options: dict[str, Any]
    seed: int
    seconds: float  # for each
    lower_bound: float = 0  # proved for all of them


class Batch:
    """The query of each wanted vertex of a whole instance. ``known`` says what that query is."""

    def __init__(self, known: Known, wanted: Ints, settings: Settings) -> None:
        self.answers: dict[int, Findings | None] = {}
        self._known, self._wanted, self._settings = known, wanted, settings
        self._unproved: list[int] = []
        self._name = uuid.uuid4().hex

    def run(self, n_jobs: int | None, progress: bool) -> None:
        """Fill in ``answers``. After an exception, it holds those that were finished."""
        known, instance = self._known, self._known.instance
        results = self._results(n_jobs)
        with bar(progress, "vertices", len(self._wanted)) as shown, closing(results):
            for solved in results:
                for v, found in solved:
                    self.answers[v] = found
                    if found is not None:
                        known.add(found.best)
                        self._unproved += [v] * (not found.proved(instance))
                shown.update(len(solved))
        for v in self._unproved:  # a later query may have come upon something better
            found, other = self.answers[v], known.answer(v)
            assert found is not None
            if other is not None and instance.cost_of(other) < instance.cost_of(found.best):
                step = found.seconds, len(instance.without_witnesses(other)), "initial"
                self.answers[v] = found._replace(best=other, history=[*found.history, step])

    def warn_of_unproved(self) -> None:
        """For a caller who gets bare sets, and cannot see that a proof is missing."""
        if self._settings.method != "exact":
            return
        instance = self._known.instance
        if count := sum(not found.proved(instance) for found in self.answers.values() if found):
            message = f"time_limit ended the exact search without a proof for {count} vertices"
            warnings.warn(message, RuntimeWarning, stacklevel=3)

    def _results(self, n_jobs: int | None) -> Generator[Solved, None, None]:
        effort = min(1.0, max(PARAMS.min_effort, PARAMS.full_queries / max(1, len(self._wanted))))
        order = _neighbourly_order(self._known.instance, self._wanted)
        timed = self._settings.seconds < math.inf
        count = 0 if timed else min(PARAMS.max_scouts, len(order) // PARAMS.scout_every)
        chosen = np.linspace(0, len(order), count, endpoint=False).astype(int)
        scouts, others = order[chosen], np.delete(order, chosen)
        for v in scouts:
            yield _solve_part(*self._task(np.array([v]), PARAMS.scout_effort * effort))
        # A vertex that is soon proved uses little of its work, which leaves more for the rest.
        hard = max(PARAMS.min_hard, len(self._unproved) / count) if count else 1
        tasks = max(min(PARAMS.tasks, len(others)), math.ceil(len(others) / PARAMS.max_task))
        parts = np.array_split(others, tasks) if tasks else []
        calls = [self._task(part, effort / hard) for part in parts]
        yield from _in_parallel(self._name, calls, n_jobs)

    def _task(self, part: Ints, effort: float) -> tuple[Any, ...]:
        known, instance = self._known, self._known.instance
        own = self._name, part, type(known), known.near(part), self._settings, min(1.0, effort)
        # Plain arrays are what joblib maps into memory, and what its Dask backend sends only once.
        return *own, *instance.parts, instance.connected, instance.seeds


def _neighbourly_order(core: Instance, wanted: Ints) -> Ints:
    """The vertices with neighbours near each other, so that those of a task share answers."""
    from scipy.sparse import csgraph, csr_array  # csgraph is slow to import

    adjacency = csr_array((np.ones(core.arcs, bool), core.indices, core.indptr), (core.n,) * 2)
    order = csgraph.reverse_cuthill_mckee(adjacency.copy(), symmetric_mode=True)
    return order[np.isin(order, wanted)].astype(np.int32)


def _in_parallel(batch: str, tasks: list[Any], n_jobs: int | None) -> Generator[Solved, None, None]:
    import joblib  # slow to import, and the command starts without it

    start_method = multiprocessing.get_start_method(allow_none=True)
    try:
        try:
            parallel = joblib.Parallel(n_jobs, return_as="generator", batch_size=1)
        except ValueError:  # this back end can only return all its results at once
            parallel = joblib.Parallel(n_jobs, batch_size=1)
        yield from parallel(joblib.delayed(_solve_part)(*task) for task in tasks)
    except BaseException:
        stopping.stop(batch)
        if client := getattr(joblib.parallel.get_active_backend()[0], "client", None):
            with suppress(OSError, RuntimeError):  # the cluster's end may be what went wrong
                client.run(stopping.stop, batch, on_error="ignore")
        raise
    finally:
        if start_method is None:  # joblib fixes it, and the caller may yet want to choose
            multiprocessing.set_start_method(None, force=True)


def _solve_part(
    batch: str,
    part: Ints,
    family: type[Known],
    alliances: list[Ints],
    settings: Settings,
    effort: float,
    *parts: Any,
) -> Solved:
    unmapped: list[Any] = [np.asarray(x) if isinstance(x, np.ndarray) else x for x in parts]
    known, run = family(Instance(*unmapped), alliances), find_method(settings.method, {})
    solved: Solved = []
    for v in part.tolist():
        if stopping.is_stopped(batch):
            break
        start, hints = known.start(v)
        seed = settings.seed + v
        search = Search(known.query(v), seed, settings.seconds, effort=effort, hints=hints)
        search.keep(start, "initial")
        search.bound(settings.lower_bound)
        try:
            with stopping.stoppable(batch, search.budget):
                run(search, **settings.options)
        except nx.NetworkXUnfeasible:
            solved.append((v, None))
            continue
        solved.append((v, found := search.findings()))
        known.add(found.best)
    return solved
