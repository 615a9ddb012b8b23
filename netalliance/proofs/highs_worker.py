"""A script that solves covering programs with HiGHS for the process that started it.

Its arguments name two pipes. It reads pickled models from the first, and on the second answers each
with ``("bound", value)`` and ``("solution", x)`` messages, and one ``("done", status, bound, x, row
duals)``. In between it sends ``("alive",)``. It imports nothing of the package, so that it starts
quickly.
"""

import math
import os
import pickle
import queue
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

PULSE_SECONDS = 1.0
# A bound has stalled if at its rate over LOOK_BACK checks, LOOK_AHEAD more would leave a gap.
LOOK_BACK, LOOK_AHEAD = 4, 25


def solve(model: dict[str, Any], send: Callable[..., None]) -> None:
    import highspy
    import numpy as np

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **model["options"]}.items():
        highs.setOptionValue(name, value)
    count, rows = len(model["lower"]), len(model["row_lower"])
    columns = np.arange(count, dtype=np.int32)
    highs.addVars(count, model["lower"], np.ones(count))
    highs.changeColsCost(count, columns, model["costs"])
    highs.addRows(
        rows, model["row_lower"], np.full(rows, np.inf),
        len(model["values"]), model["starts"], model["columns"], model["values"],
    )  # fmt: skip
    sent, (least, most) = 0.0, model.get("checks") or (math.inf, math.inf)
    bounds: list[float] = []

    def report(event: Any) -> None:
        """HiGHS calls this between its steps, so counting the calls gives a deterministic limit."""
        nonlocal sent
        bounds.append(event.data_out.mip_dual_bound)
        gap = event.data_out.mip_primal_bound - model["options"].get("mip_abs_gap", 0) - bounds[-1]
        stalled = len(bounds) > max(least, LOOK_BACK) and (
            (bounds[-1] - bounds[-1 - LOOK_BACK]) / LOOK_BACK * LOOK_AHEAD < gap
        )
        event.interrupt(stalled or len(bounds) > most)
        if sent + 0.1 < event.data_out.mip_dual_bound < float("inf"):
            sent = event.data_out.mip_dual_bound
            send("bound", sent)

    if model["integer"]:
        highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        highs.cbMipInterrupt.subscribe(report)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: send("solution", np.array(event.data_out.mip_solution))
        )
    if model.get("start") is not None:
        highs.setSolution(count, columns, model["start"])
    highs.run()
    status, info, solution = highs.getModelStatus().name, highs.getInfo(), highs.getSolution()
    x = np.array(solution.col_value) if info.primal_solution_status == 2 else None
    duals = np.array(solution.row_dual) if solution.dual_valid else None
    send("done", status, info.mip_dual_bound, x, duals)


def descriptor(name: str) -> int:
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.open_osfhandle(int(name), 0)
    return int(name)


def main() -> None:
    source, out = os.fdopen(descriptor(sys.argv[1]), "rb"), os.fdopen(descriptor(sys.argv[2]), "wb")
    models: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    lock = threading.Lock()

    def send(*message: Any) -> None:
        with lock:
            pickle.dump(message, out)
            out.flush()

    def listen() -> None:
        try:
            while True:
                models.put(pickle.load(source))
        finally:  # the parent is gone
            os._exit(0)

    def pulse() -> None:
        while True:
            send("alive")
            time.sleep(PULSE_SECONDS)

    import highspy  # noqa: F401  # before the threads, which would import NumPy at the same time

    for job in (listen, pulse):
        threading.Thread(target=job, daemon=True).start()
    try:
        while True:
            solve(models.get(), send)
    except Exception as error:  # an orderly exit would wait for the thread that is reading
        print(repr(error), file=sys.stderr, flush=True)
        os._exit(1)


if __name__ == "__main__":
    main()
