"""A script that solves covering programs with HiGHS for the process that started it.

It reads pickled models from standard input, and answers each with
``("bound", value)`` messages and one ``("done", status, bound, x, row duals)``. It imports
nothing of the package, so that it starts quickly.
"""

import os
import pickle
import queue
import sys
import threading
from typing import Any, BinaryIO


def solve(model: dict[str, Any], out: BinaryIO) -> None:
    import highspy
    import numpy as np

    def send(*message: Any) -> None:
        pickle.dump(message, out)
        out.flush()

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **model["options"]}.items():
        highs.setOptionValue(name, value)
    count, rows = len(model["lower"]), len(model["row_lower"])
    columns = np.arange(count, dtype=np.int32)
    highs.addVars(count, model["lower"], np.ones(count))
    highs.changeColsCost(count, columns, np.ones(count))
    highs.addRows(
        rows, model["row_lower"], model["row_upper"],
        len(model["values"]), model["starts"], model["columns"], model["values"],
    )  # fmt: skip
    sent = 0.0

    def report(event: Any) -> None:
        nonlocal sent
        if sent + 0.1 < event.data_out.mip_dual_bound < float("inf"):
            sent = event.data_out.mip_dual_bound
            send("bound", sent)

    if model["integer"]:
        highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        highs.cbMipInterrupt.subscribe(report)
    highs.run()
    status, info, solution = highs.getModelStatus().name, highs.getInfo(), highs.getSolution()
    x = np.array(solution.col_value) if info.primal_solution_status == 2 else None
    duals = np.array(solution.row_dual) if solution.dual_valid else None
    send("done", status, info.mip_dual_bound, x, duals)


def main() -> None:
    out = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must stay out of the answers
    models: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                models.put(pickle.load(sys.stdin.buffer))
        finally:  # the parent is gone
            os._exit(0)

    import highspy  # noqa: F401  # before the thread, which would import NumPy at the same time

    threading.Thread(target=listen, daemon=True).start()
    while True:
        solve(models.get(), out)


if __name__ == "__main__":
    main()
