"""What the benchmarks share: timing a command with everything synced, and printing figures beside their targets."""
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

MESSAGES = 6046


@dataclass
class Run:
    seconds: float
    megabytes: float
    processor: float = 0


def measure(command: list[str | Path], home: Path, stdin: Path = Path(os.devnull), **options: object) -> Run:
    """Run a command in a home of its own. The time starts with nothing waiting to be written, and ends after a sync."""
    home.mkdir(exist_ok=True)
    usage = home / "usage"
    environment = {**os.environ, "HOME": str(home), "HATO_PASSWORD": "secret"}
    os.sync()
    started = time.perf_counter()
    with stdin.open("rb") as source:
        done = subprocess.run(["time", "--format=%M %U %S", f"--output={usage}", *command], stdin=source,
                              env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, cwd=home, **options)
    os.sync()
    seconds = time.perf_counter() - started
    if done.returncode != 0:
        sys.exit(f"{command[0]} exited with {done.returncode}: {done.stderr.decode(errors='replace')[-500:]}")
    kilobytes, user, system = map(float, usage.read_text().split())
    return Run(seconds, kilobytes / 1024, user + system)


def require_messages(directory: Path, count: int) -> None:
    """Check that the maildirs under a directory hold so many messages."""
    found = sum(len(files) for folder, _, files in os.walk(directory) if Path(folder).name in ("cur", "new"))
    if found != count:
        sys.exit(f"{directory} has {found} messages, not {count}")


def median(runs: list[Run]) -> float:
    return statistics.median(run.seconds for run in runs)


def report_time(name: str, runs: list[Run]) -> None:
    times = [run.seconds for run in runs]
    print(f"{name:<52}{median(runs):8.2f} s   ({min(times):.2f} to {max(times):.2f})", flush=True)


def report(name: str, figure: float, target: str, is_met: bool, basis: str) -> None:
    """Print a figure, and add it to the file that all.py makes its table from."""
    shown = f"{figure:.0f}" if figure >= 20 or figure == 0 else f"{figure:.2f}"
    fields = [name, shown, target, "met" if is_met else "MISSED", basis]
    print("{:<72}{:>8}   {}: {}   {}".format(*fields), flush=True)
    with open(os.environ.get("HATO_FIGURES", os.devnull), "a") as figures:
        print(*fields, sep="\t", file=figures)


def beside(ours: float, theirs: float, unit: str = "s") -> str:
    return f"{ours:.3g} to {theirs:.3g} {unit}".rstrip()


def report_at_most(name: str, figure: float, most: float, basis: str = "") -> None:
    report(name, figure, f"at most {most:.3g}", figure <= most, basis)


def report_at_least(name: str, figure: float, least: float, basis: str = "") -> None:
    report(name, figure, f"at least {least:.3g}", figure >= least, basis)


def report_speed(name: str, ours: float, theirs: float, least: float, unit: str = "s") -> None:
    report_at_least(name, theirs / ours, least, beside(ours, theirs, unit))


def report_share(name: str, ours: float, theirs: float, most: float, unit: str = "s") -> None:
    report_at_most(name, ours / theirs, most, beside(ours, theirs, unit))
