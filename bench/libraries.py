#!/usr/bin/env python3
"""libraries.py HATO: time the programs in libraries/ beside Guile, and what importing each built-in library adds.

A program's time is that of the whole process, and the least of three rounds. An import is timed alone, and again
with a reference to every name that the library exports, since a definition is made only when it is used.
"""
import re
import statistics
import sys
import tempfile
from pathlib import Path

from scheme import HERE, run
from timing import report_at_most, report_share

ROUNDS = 3
STARTS = 11
MOST_IMPORT_MS = 10


def compare(binary: Path, program: Path, home: Path) -> None:
    commands = [[binary, "scheme", program], ["guile", "--r7rs", program]]
    _, expected = run(commands[1], home)
    rounds = [[run(command, home) for command in commands] for _ in range(ROUNDS)]
    if wrong := {output for row in rounds for _, output in row} - {expected}:
        sys.exit(f"{program.name} printed {wrong}, not {expected}")
    hato, guile = (min(seconds for seconds, _ in column) for column in zip(*rounds))
    report_share(f"{program.stem}, time over Guile's", hato, guile, 1)


def added_time(binary: Path, library: str, code: str, home: Path) -> float:
    with_import, without = [binary, "scheme", "-m", library, "-e", code], [binary, "scheme", "-e", code]
    return 1000 * statistics.median(run(with_import, home)[0] - run(without, home)[0] for _ in range(STARTS))


def import_costs(binary: Path, source: Path, home: Path) -> tuple[str, float, float]:
    text = re.sub(r";.*", "", source.read_text())
    if source.stem == "TAG":  # One text for every kind of numeric vector.
        text = text.replace("@", "f64")
    name = re.search(r"\(define-library (\([^)]*\))", text)[1]
    exports = re.sub(r"\(rename \S+\s+([^)]+)\)", r"\1", text[text.index("(export") + len("(export"):]).split(")")[0]
    # Matching a name against a literal resolves it, whether it is a variable or syntax.
    uses = "(define-syntax use (syntax-rules (else) ((_ else) 0) ((_ other) 0)))"
    uses += "".join(f"(use {export})" for export in exports.split())
    return name, added_time(binary, name, "0", home), added_time(binary, name, uses, home)


def is_public(source: Path) -> bool:
    """Those under scheme/ only give other names to SRFIs."""
    return not {"internal", "scheme"} & set(source.relative_to(HERE.parent).parts)


def main(binary: Path) -> None:
    sources = [path for path in HERE.parent.glob("src/*/lib/**/*.sld") if is_public(path)]
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        for program in sorted((HERE / "libraries").glob("*.scm")):
            compare(binary, program, home)
        costs = [import_costs(binary, source, home) for source in sources]
    name, cost, _ = max(costs, key=lambda each: each[1])
    report_at_most(f"the slowest of {len(costs)} imports, in ms", cost, MOST_IMPORT_MS, name)
    name, _, cost = max(costs, key=lambda each: each[2])
    over = sum(each[2] > MOST_IMPORT_MS for each in costs)
    report_at_most("the same, with every export used", cost, MOST_IMPORT_MS, f"{name}; {over} are over")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
