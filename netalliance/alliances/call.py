"""One call of a search, from its checked arguments to its result."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import networkx as nx

from netalliance._kernels.core.instance import Instance
from netalliance.alliances.ledger import Ledger
from netalliance.covering.connection import run_in_pieces
from netalliance.model.cores import as_whole, feasible_core, union
from netalliance.model.problem import Problem
from netalliance.model.progress import bar
from netalliance.model.result import Result
from netalliance.search.state import Search

REDRAW_SECONDS = 0.2
# Each attempt of a search reads the excluded vertices again. So they are cut out once instead if
# there are more than max(FEW_EXCLUDED, n / FEW_EXCLUDED²) of them.
FEW_EXCLUDED = 30


@dataclass(frozen=True)
class Call:
    """The arguments that say how to search."""

    run: Callable[[Search], None]
    method: str
    seed: int
    seconds: float
    workers: int
    started: float
    progress: bool

    def answer(self, problem: Problem, instance: Instance, initial: Any) -> Result:
        """Search the problem's whole instance. On Ctrl-C, the exception gets any result so far."""
        ledger = Ledger(problem, instance)
        part = instance = whole = ledger.instance
        call = self
        try:
            if whole.connected and whole.real < whole.n:
                call = replace(self, run=partial(run_in_pieces, self.run))
                instance = whole.with_seeds(union(whole.seeds, problem.forced(whole)))
            elif len(whole.excluded) > max(FEW_EXCLUDED, whole.n / FEW_EXCLUDED**2):
                part = feasible_core(whole)
                instance = as_whole(part)
            search = self._search(instance, peeled=part is not whole)
            if initial is not None:
                start = part.locate(problem.checked(whole, initial, "initial"))
                search.offer(instance, start, "initial")
            return call._result(ledger, part, search)
        except nx.NetworkXUnfeasible:
            problem.explain(whole)

    def of_whole(self, ledger: Ledger) -> Result:
        """Like ``answer``, for a target set. There ``run`` itself sees to the constraints."""
        return self._result(ledger, ledger.instance, self._search(ledger.instance, peeled=True))

    def _search(self, instance: Instance, peeled: bool) -> Search:
        return Search(
            instance, self.seed, self.seconds, workers=self.workers, started=self.started,
            peeled=peeled,
        )  # fmt: skip

    def _result(self, ledger: Ledger, part: Instance, search: Search) -> Result:
        try:
            with _watched(ledger, search, self.method) if self.progress else nullcontext():
                self.run(search)
        except KeyboardInterrupt as interrupt:
            if search.best is not None:
                vars(interrupt)["result"] = ledger.result(part, search.findings())
            raise
        return ledger.result(part, search.findings())


@contextmanager
def _watched(ledger: Ledger, search: Search, method: str) -> Iterator[None]:
    """Redraw a bar from a thread, since the kernels do not come back to do it."""
    seconds = search.clock.seconds
    total = seconds if search.timed else None
    layout = "{l_bar}{bar}| {elapsed}{postfix}" if total else "{desc}: {elapsed}{postfix}"
    finished = threading.Event()

    def redraw() -> None:
        while not finished.wait(REDRAW_SECONDS):
            shown.n = min(search.elapsed, seconds)
            cost = "none yet" if search.best is None else f"{ledger.stated(search.cost):.10g}"
            shown.set_postfix_str(f"best {cost}, bound {ledger.stated(search.lower_bound):.10g}")

    with bar(True, method, total, bar_format=layout) as shown:
        watcher = threading.Thread(target=redraw, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()
