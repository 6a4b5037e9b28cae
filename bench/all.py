#!/usr/bin/env python3
"""all.py HATO CORPUS POSTFIX [TOPIC...]: run the benchmarks, and print the table of docs/benchmarks.md."""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENRON_SPAM = os.environ.get("ENRON_SPAM", "../shared/data/enron-spam.tar.xz")


def figures_of(command: list[str | Path]) -> list[list[str]]:
    with tempfile.NamedTemporaryFile("r") as figures:
        subprocess.run(command, env={**os.environ, "HATO_FIGURES": figures.name}, check=True)
        return [line.split("\t") for line in figures.read().splitlines()]


def main(binary: str, corpus: str, postfix: str, *topics: str) -> None:
    benchmarks: dict[str, list[str | Path]] = {
        "Sorting": [HERE / "sort.py", binary, corpus],
        "Rules": [HERE / "rules.py", binary, corpus],
        "Fetching": [HERE / "fetch.py", binary, corpus],
        "IMAP": [HERE / "server_sort.py", binary, corpus],
        "Syncing": [HERE / "sync.py", binary, corpus],
        "Serving": [HERE / "mta.py", binary, postfix],
        "Queue": [HERE / "mta_queue.py", binary, postfix],
        "Classifying": [HERE / "classify.py", binary, corpus],
        "Lessons": [HERE / "classify_speed.py", binary, corpus],
        "Training": [HERE / "classify_training.py", binary, corpus, ENRON_SPAM],
        "Scheme": [HERE / "scheme.py", binary],
        "Libraries": [HERE / "libraries.py", binary],
        "Modules": [HERE / "modules.py", binary],
        "Embedding": ["dotnet", "run", "--project", HERE / "embedding", "--configuration", "Release"],
    }
    if unknown := set(topics) - set(benchmarks):
        sys.exit(f"there is no topic {min(unknown)}; the topics are {', '.join(benchmarks)}")

    rows = []
    for topic in topics or benchmarks:
        print(f"\n{topic}", flush=True)
        for index, (name, figure, target, verdict, basis) in enumerate(figures_of(benchmarks[topic])):
            shown = f"**{figure}, missed**" if verdict == "MISSED" else figure
            rows.append([topic if index == 0 else "", name, shown, target, basis])

    print("\n| Topic | Figure | Measured | Target | From |\n|---|---|---|---|---|")
    for row in rows:
        print("|" + "".join(f" {cell} |" if cell else " |" for cell in row))


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
