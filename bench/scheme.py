#!/usr/bin/env python3
"""scheme.py HATO [NAME...]: time the programs in scheme/ beside Guile and Chez Scheme.

A time is that of the whole process, and the lesser of two rounds that alternate the three. Guile runs what it has
compiled beforehand, with its JIT on. Every run must print what Guile's does.
"""
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import report_at_most, report_share

ROUNDS = 2
STARTS = 200
BIGNUMS = {"bignums"}
HERE = Path(__file__).resolve().parent


def run(command: list[str | Path], home: Path) -> tuple[float, str]:
    environment = {**os.environ, "HOME": str(home), "XDG_CACHE_HOME": str(home)}
    started = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    seconds = time.perf_counter() - started
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} exited with {done.returncode}: {done.stderr[-500:]}")
    return seconds, done.stdout


def compare(binary: Path, program: Path, home: Path) -> list[float]:
    for_chez = home / program.name
    for_chez.write_text((HERE / "chez-prelude.scm").read_text() + re.sub(r"(?m)^\(import .*", "", program.read_text()))
    commands = [[binary, "scheme", program], ["guile", "--r7rs", program], ["chezscheme", "--script", for_chez]]
    _, expected = run(commands[1], home)
    rounds = [[run(command, home) for command in commands] for _ in range(ROUNDS)]
    if wrong := {output for row in rounds for _, output in row} - {expected}:
        sys.exit(f"{program.name} printed {wrong}, not {expected}")
    return [min(seconds for seconds, _ in column) for column in zip(*rounds)]


def compare_starts(binary: Path, home: Path) -> None:
    rounds = [[run(command, home)[0] for command in ([binary, "scheme", "-p", "1"], ["guile", "-c", "1"])]
              for _ in range(STARTS)]
    hato, guile = (1000 * statistics.median(column) for column in zip(*rounds))
    report_share("start-up, time over Guile's", hato, guile, 1, "ms")


def main(binary: Path, names: list[str]) -> None:
    programs = [path for path in sorted((HERE / "scheme").glob("*.scm")) if not names or path.stem in names]
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        print(f"{'program':<16}{'Hato':>8}{'Guile':>8}{'Chez':>8}{'/ Guile':>9}{'/ Chez':>8}")
        ratios = {}
        for program in programs:
            hato, guile, chez = compare(binary, program, home)
            ratios[program.stem] = hato / guile
            times = f"{hato:8.3f}{guile:8.3f}{chez:8.3f}"
            print(f"{program.stem:<16}{times}{hato / guile:9.2f}{hato / chez:8.2f}", flush=True)

        mean = statistics.geometric_mean(ratios.values())
        worst = max(ratios.keys() - BIGNUMS or ratios, key=ratios.__getitem__)
        report_at_most(f"{len(ratios)} programs, geometric mean of time over Guile's", mean, 0.9)
        report_at_most("the worst of those, bignums aside", ratios[worst], 2, worst)
        compare_starts(binary, home)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
