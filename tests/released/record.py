"""Record a release's pickles and JSON, in a new folder here that is named for it.

Run it with that release on the path and the oldest NumPy allowed, whose pickles every later one
loads: ``python tests/released/record.py [NAME]``. The name is by default the version. A folder is
never recorded again.
"""

import json
import os
import pickle
import sys
import tempfile
from pathlib import Path

import netalliance as na


def record(release=na.__version__):
    import surface

    folder = Path(__file__).resolve().parent / release
    folder.mkdir()
    values = {}
    for name, value in surface.examples().items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
        values[name] = surface.use(value)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        surface.write_files()
        commands = {line: surface.run_command(line) for line in surface.COMMANDS}
        os.chdir(folder)
    for name, table in (("commands", commands), ("values", values)):
        rows = (f"{json.dumps(key)}: {json.dumps(row)}" for key, row in table.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    record(*sys.argv[1:])
