#!/usr/bin/env python3
"""classify.py HATO CORPUS: train on CORPUS/train and score CORPUS/test, beside bogofilter with its default settings.

Rounds alternate the programs, each with a fresh model, and the times are medians.
"""
import os
import statistics
import subprocess
import sys
import tempfile
import time
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from pathlib import Path

from timing import report_at_most, report_share, report_speed

ROUNDS = 7
SINGLE_MESSAGES = 200
THRESHOLD = 0.6
REFUSAL = 0.9

Command = list[str | Path]


@dataclass
class Classifier:
    """The commands of one program, each of which takes mail after it."""

    name: str
    train_spam: Command
    train_ham: Command
    score_store: Command
    score_one: Command
    score_column: int


def run(command: Command, home: Path, stdin: Path = Path(os.devnull), expected: str | None = None) -> tuple[float, str]:
    environment = {**os.environ, "HOME": str(home)}
    with stdin.open("rb") as source:
        started = time.perf_counter()
        done = subprocess.run(command, env=environment, stdin=source, capture_output=True, text=True)
        seconds = time.perf_counter() - started
    if done.stderr and (expected is None or expected not in done.stderr):
        sys.exit(f"{command[0]} said: {done.stderr[-500:]}")
    return seconds, done.stdout


def train(program: Classifier, corpus: Path, home: Path) -> float:
    home.mkdir()
    commands = [[*program.train_spam, corpus / "train/spam"], [*program.train_ham, corpus / "train/ham"]]
    return sum(run(command, home)[0] for command in commands)


def scores(program: Classifier, store: Path, home: Path) -> list[float]:
    lines = run([*program.score_store, store], home)[1].splitlines()
    if len(lines) != len(os.listdir(store / "cur")):
        sys.exit(f"{program.name} did not score every message of {store}")
    return sorted(float(line.split()[program.score_column]) for line in lines)


def area_above_roc(ham: list[float], spam: list[float]) -> float:
    """The spam's scores must be in order."""
    return sum(bisect_left(spam, each) + bisect_right(spam, each) for each in ham) / 2 / len(ham) / len(spam)


def errors(name: str, ham: list[float], spam: list[float]) -> tuple[float, int, int, int]:
    area = area_above_roc(ham, spam)
    missed = bisect_right(spam, THRESHOLD)
    misfiled, refused = (len(ham) - bisect_right(ham, threshold) for threshold in (THRESHOLD, REFUSAL))
    print(f"{name:<18}area above ROC {area:.6f}; {missed} of {len(spam)} spam missed; "
          f"{misfiled} of {len(ham)} ham misfiled, {refused} above {REFUSAL}")
    return area, missed, misfiled, refused


def medians(what: str, rounds: list[list[float]]) -> tuple[float, float]:
    hato, bogofilter = (statistics.median(column) for column in zip(*rounds))
    print(f"{what}: Hato {1000 * hato:.1f} ms, bogofilter {1000 * bogofilter:.1f} ms")
    return hato, bogofilter


def programs(binary: Path) -> list[Classifier]:
    tool: Command = [binary, "classify"]
    hato = Classifier("Hato", [*tool, "-spam"], [*tool, "-ham"], tool, [*tool, "-exit-code"], 1)
    peer: Command = ["bogofilter", "-C"]
    bogofilter = Classifier("bogofilter", [*peer, "-s", "-B"], [*peer, "-n", "-B"], [*peer, "-TT", "-B"], peer, -1)
    return [hato, bogofilter]


def main(binary: Path, corpus: Path, scratch: Path) -> None:
    both = programs(binary)
    stores = [corpus / "test/ham", corpus / "test/spam"]

    times = [[train(each, corpus, scratch / f"{each.name}{number}") for each in both] for number in range(ROUNDS)]
    ours, theirs = medians("training", times)
    report_speed("training, times as fast as bogofilter", ours, theirs, 3)
    homes = [(each, scratch / f"{each.name}0") for each in both]
    times = [[run([*each.score_store, *stores], home)[0] for each, home in homes] for _ in range(ROUNDS)]
    ours, theirs = medians("classifying a store", times)
    report_speed("classifying a store, times as fast", ours, theirs, 3)
    messages = sorted((file for store in stores for file in store.glob("cur/*")), key=lambda file: file.name)
    times = [[run(each.score_one, home, file)[0] for each, home in homes] for file in messages[:SINGLE_MESSAGES]]
    ours, theirs = medians("one message", times)
    report_share("one message in a new process, times as long", 1000 * ours, 1000 * theirs, 2.5, "ms")

    bayes = Classifier("Hato -naive-bayes", [], [], [binary, "classify", "-naive-bayes"], [], 1)
    results = [errors(each.name, *(scores(each, store, home) for store in stores))
               for each, home in [*homes, (bayes, homes[0][1])]]
    (area, missed, misfiled, refused), (their_area, their_missed, _, _), _ = results
    thousands = len(os.listdir(stores[0] / "cur")) / 1000
    report_share("area above the ROC curve, over bogofilter's", area, their_area, 0.6, unit="")
    report_share("spam missed, over bogofilter's", missed, their_missed, 0.5, unit="")
    report_at_most("ham misfiled, in 1,000", misfiled / thousands, 2)
    report_at_most(f"ham above {REFUSAL}, in 1,000", refused / thousands, 1)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory(dir=sys.argv[2]) as directory:
        main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(directory).resolve())
