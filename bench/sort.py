#!/usr/bin/env python3
"""sort.py HATO CORPUS: time the main job beside mblaze's mdeliver, and print each figure beside its target.

Both programs write to fresh directories beside CORPUS, which must be on a real disk. Each timing starts with nothing
waiting to be written, and ends after a sync. Rounds alternate the programs, and the figures are medians.
"""
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROUNDS = 7
LARGE_ROUNDS = 3
MESSAGES = 6046
FILTER = Path(__file__).with_name("filter.scm")


@dataclass
class Run:
    seconds: float
    megabytes: float


def measure(command: list[str | Path], mbox: Path, target: Path, messages: int) -> Run:
    """Run a command that delivers an mbox into a directory, and check that every message arrived."""
    usage = target.with_suffix(".usage")
    os.sync()
    started = time.perf_counter()
    with mbox.open("rb") as source:
        subprocess.run(["time", "--format=%M", f"--output={usage}", *command], stdin=source,
                       stdout=subprocess.DEVNULL, env={**os.environ, "HOME": str(target)}, check=True)
    os.sync()
    seconds = time.perf_counter() - started

    delivered = sum(len(files) for _, _, files in os.walk(target))
    if delivered != messages:
        sys.exit(f"{command[0]} left {delivered} files, not {messages}")
    return Run(seconds, int(usage.read_text()) / 1024)


def hato(binary: Path, mbox: Path, target: Path, messages: int) -> Run:
    return measure([binary, "fetch", "--mail-dir", target, mbox, f"hato:{FILTER}"], mbox, target, messages)


def mdeliver(mbox: Path, target: Path) -> Run:
    subprocess.run(["mmkdir", target], check=True)
    return measure(["mdeliver", "-M", target], mbox, target, MESSAGES)


def median(runs: list[Run]) -> float:
    return statistics.median(run.seconds for run in runs)


def report_time(name: str, runs: list[Run]) -> None:
    times = [run.seconds for run in runs]
    print(f"{name:<44}{median(runs):8.2f} s   ({min(times):.2f} to {max(times):.2f})")


def report_target(name: str, figure: float, most: float) -> None:
    print(f"{name:<44}{figure:8.2f}     at most {most:.3g}: {'met' if figure <= most else 'MISSED'}")


def main(binary: Path, corpus: Path) -> None:
    mbox = corpus / "all.mbox"

    # Nothing is removed before the end, since ext4 is slow to create files just after many were deleted.
    with tempfile.TemporaryDirectory(dir=corpus.parent, prefix="bench-") as name:
        scratch = Path(name).resolve()
        large_mbox = scratch / "large.mbox"
        with large_mbox.open("wb") as tenfold:
            for _ in range(10):
                with mbox.open("rb") as part:
                    shutil.copyfileobj(part, tenfold)

        ours, theirs, large = [], [], []
        for number in range(ROUNDS):
            theirs.append(mdeliver(mbox, scratch / f"mdeliver{number}"))
            ours.append(hato(binary, mbox, scratch / f"hato{number}", MESSAGES))
            if number < LARGE_ROUNDS:
                large.append(hato(binary, large_mbox, scratch / f"large{number}", 10 * MESSAGES))

    report_time("mdeliver -M, no filter", theirs)
    report_time("hato fetch, with the filter", ours)
    report_time("hato fetch, ten times the mail", large)
    report_target("time, as a share of mdeliver's", median(ours) / median(theirs), 1 / 3)
    report_target("time for ten times the mail, as a multiple", median(large) / median(ours), 12)
    report_target("peak memory in MB", max(run.megabytes for run in ours), 150)
    report_target("peak memory in MB, ten times the mail", max(run.megabytes for run in large), 150)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
