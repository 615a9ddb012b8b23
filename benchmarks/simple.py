"""Simple methods for a 0-1 program ``rows @ x >= least``, which share nothing with the library."""

from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse


def greedy(rows: sparse.csr_array, least: Any, costs: Any, forced: Sequence[int] = ()) -> Any:
    """Meet each short row in turn, then prune. None if a row cannot be met.

    A row takes the variables that give it most for their cost and for what they would then lack.
    """
    columns, harms = rows.tocsc(), sparse.csr_array(-rows.minimum(0).T)
    x, slack, order, usual = np.zeros(len(costs), bool), -least, [], costs.mean()
    short = deque(np.flatnonzero(slack < 0).tolist())

    def take(j: int) -> None:
        at, values = _entries(columns, j)
        x[j] = True
        slack[at] += values
        short.extend(at[(values < 0) & (slack[at] < 0)].tolist())

    def lack(j: int) -> float:
        at, harm = _entries(harms, j)
        return float((harm - slack[at]).clip(0).sum())

    for j in set(forced):
        take(j)
    while short:
        if slack[i := short.popleft()] >= 0:
            continue
        at, values = _entries(rows, i)
        useful = (values > 0) & ~x[at]
        at, values = at[useful], values[useful]
        prices = (costs[at] + usual * np.array([lack(j) for j in at])) / values
        for j in at[np.argsort(prices, kind="stable")].tolist():
            if slack[i] < 0:
                take(j)
                order.append(j)
        if slack[i] < 0:
            return None
    return pruned(rows, least, x, order[::-1])


def pruned(rows: sparse.csr_array, least: Any, x: Any, order: Sequence[int]) -> Any:
    """Drop variables in this order, one at a time, for as long as any row can spare one."""
    columns, slack, x = rows.tocsc(), rows @ x.astype(np.int64) - least, x.copy()
    while True:
        for j in order:
            at, values = _entries(columns, j)
            if (slack[at] >= values).all():
                x[j] = False
                slack[at] -= values
        if x[list(order)].all():
            return x
        order = [j for j in order if x[j]]


def _entries(matrix: Any, i: int) -> tuple[Any, Any]:
    span = slice(matrix.indptr[i], matrix.indptr[i + 1])
    return matrix.indices[span], matrix.data[span]
