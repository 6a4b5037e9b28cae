#!/usr/bin/env python3
"""sort.py HATO CORPUS: time the main job beside mblaze's mdeliver and cp -r, and print each figure by its target.

The programs write to fresh directories beside CORPUS, which must be on a real disk. Rounds alternate the programs,
and the figures are medians.
"""
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import MESSAGES, Run, measure, median, report_at_most, report_share, report_time, require_messages

ROUNDS = 7
LARGE_ROUNDS = 3
FILTER = Path(__file__).resolve().with_name("filter.scm")


def hato(binary: Path, mbox: Path, home: Path, messages: int) -> Run:
    run = measure([binary, "fetch", "--mail-dir", "mail", mbox, f"hato:{FILTER}"], home)
    require_messages(home, messages)
    return run


def mdeliver(mbox: Path, home: Path) -> Run:
    subprocess.run(["mmkdir", home / "mail"], check=True)
    run = measure(["mdeliver", "-M", "mail"], home, stdin=mbox)
    require_messages(home, MESSAGES)
    return run


def copy(maildir: Path, home: Path) -> Run:
    run = measure(["cp", "-r", maildir, "mail"], home)
    require_messages(home, MESSAGES)
    return run


def main(binary: Path, corpus: Path) -> None:
    mbox = corpus / "all.mbox"

    # Nothing is removed before the end, since ext4 is slow to create files just after many were deleted.
    with tempfile.TemporaryDirectory(dir=corpus.parent, prefix="bench-") as name:
        scratch = Path(name)
        large_mbox = scratch / "large.mbox"
        with large_mbox.open("wb") as tenfold:
            for _ in range(10):
                with mbox.open("rb") as part:
                    shutil.copyfileobj(part, tenfold)

        ours, theirs, copies, large = [], [], [], []
        for number in range(ROUNDS):
            theirs.append(mdeliver(mbox, scratch / f"mdeliver{number}"))
            copies.append(copy(corpus / "maildir", scratch / f"cp{number}"))
            ours.append(hato(binary, mbox, scratch / f"hato{number}", MESSAGES))
            if number < LARGE_ROUNDS:
                large.append(hato(binary, large_mbox, scratch / f"large{number}", 10 * MESSAGES))

    report_time("mdeliver -M, no filter", theirs)
    report_time("cp -r", copies)
    report_time("hato fetch, with the filter", ours)
    report_time("hato fetch, ten times the mail", large)
    report_share("mbox through a filter, time over mdeliver's", median(ours), median(theirs), 1 / 3)
    report_share("the same, time over cp -r and a sync", median(ours), median(copies), 1.75)
    report_share("ten times the mail, times as long", median(large), median(ours), 12)
    report_at_most("peak memory in MB", max(run.megabytes for run in ours), 150)
    report_at_most("peak memory in MB, ten times the mail", max(run.megabytes for run in large), 150)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
