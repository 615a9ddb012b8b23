"""Fuzz the file readers with atheris. CONTRIBUTING.md says how to build for it and run it."""

import argparse
import os
import sys
import tempfile
import time
import traceback
import warnings
import zlib
from functools import partial
from pathlib import Path

import atheris
import openpyxl  # noqa: F401  (so that no input pays for the import)

with atheris.instrument_imports(include=["netalliance"]):
    from fuzz.inputs import HEAD, dictionary, mutated, seeds, stretched
    from fuzz.promise import check

    from netalliance.io import limits

MEMORY_MIB = 2048
LONGEST_INPUT = 6000
# Processor seconds for one input: some for any, and more for each byte. Sanitizers are slow.
SECONDS, SECONDS_PER_BYTE = 1.0, 1e-4
HANG_SECONDS = 300
# What a small file may ask for is scaled down with the inputs, so that none has a right to be slow.
limits.FREE_VERTICES, limits.FREE_BYTES, limits.MAX_EXPANSION = 1000, 2**16, 4
limits.FREE_ITEMS = 50_000


class Run:
    def __init__(self, folder, scratch, minutes, stretch):
        self.findings, self.scratch, self.stretch = folder / "findings", scratch, stretch
        self.until = time.process_time() + 60 * minutes
        self.shortest, self.executions = {}, 0

    def __call__(self, data):
        data = data.ljust(HEAD, b"\0")
        data = stretched(data) if self.stretch else data
        started = time.process_time()
        try:
            check(data, self.scratch)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            frame = next((f for f in frames[::-1] if "netalliance" in f.filename), frames[-1])
            self.keep(f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}", data)
        if time.process_time() - started > SECONDS + SECONDS_PER_BYTE * len(data):
            self.keep(f"slow-{zlib.crc32(data):08x}", data)
        self.executions += 1
        if started > self.until:
            spent = f"{self.executions:,} inputs in {started / 60:.1f} processor minutes"
            print(f"{spent}, {len(self.shortest)} findings", *self.shortest, sep="\n", flush=True)
            os._exit(bool(self.shortest))  # libFuzzer itself stops only by the wall clock

    def keep(self, name, data):
        if len(data) < self.shortest.get(name, len(data) + 1):
            self.shortest[name] = len(data)
            (self.findings / name).write_bytes(data)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the corpus and the findings; or one finding")
    parser.add_argument("--minutes", type=float, default=30, help="of processor time")
    parser.add_argument("--stretch", action="store_true", help="make every input long")
    asked, for_libfuzzer = parser.parse_known_args()
    warnings.simplefilter("error")
    folder, corpus = asked.folder, asked.folder / "corpus"
    if folder.is_file():
        with tempfile.TemporaryDirectory() as scratch:
            return check(folder.read_bytes(), Path(scratch))
    for name in ("corpus", "findings"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    for seed in seeds():
        (corpus / f"seed-{zlib.crc32(seed):08x}").write_bytes(seed)
    scratch = Path(tempfile.mkdtemp(prefix="scratch-", dir=folder))  # runs may share a corpus
    (scratch / "words").write_text(dictionary())
    flags = {
        "rss_limit_mb": MEMORY_MIB, "malloc_limit_mb": MEMORY_MIB, "max_len": LONGEST_INPUT,
        "timeout": HANG_SECONDS, "report_slow_units": HANG_SECONDS,
        "dict": scratch / "words", "artifact_prefix": f"{folder}/findings/",
    }  # fmt: skip
    arguments = [f"-{name}={value}" for name, value in flags.items()]
    atheris.Setup(
        [sys.argv[0], str(corpus), *arguments, *for_libfuzzer],
        Run(folder, scratch, asked.minutes, asked.stretch),
        custom_mutator=partial(mutated, change_bytes=atheris.Mutate),
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
