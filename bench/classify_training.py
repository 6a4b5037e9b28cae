#!/usr/bin/env python3
"""classify_training.py HATO CORPUS [ENRON]: errors after the training that people really give, beside bogofilter's.

ENRON is a tar file of parts of the Enron-Spam corpus. Without it, only CORPUS/train and CORPUS/test are used.
"""
import email.utils
import random
import re
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path
from statistics import mean

from classify import REFUSAL, THRESHOLD, area_above_roc
from timing import report, report_at_least, report_at_most

WRONG_ONE_IN = 50
FEW = 50
MOST_JUDGED = 1000


@dataclass(frozen=True)
class Mail:
    path: Path
    is_spam: bool
    time: float
    is_from_list: bool = False


@dataclass
class Corpus:
    """Messages to teach, and others to judge."""

    name: str
    train: list[Mail]
    test: list[Mail]


@dataclass
class Trial:
    name: str
    as_ham: list[Mail]
    as_spam: list[Mail]
    judged: list[Mail]


@dataclass
class Scores:
    ham: list[float]
    spam: list[float]

    def ham_above(self, threshold: float) -> int:
        return sum(score > threshold for score in self.ham)

    def spam_missed(self, threshold: float = THRESHOLD) -> int:
        return sum(score <= threshold for score in self.spam)

    def area(self) -> float:
        return area_above_roc(self.ham, sorted(self.spam))

    def __str__(self) -> str:
        return f"{self.ham_above(THRESHOLD):>6}{self.ham_above(REFUSAL):>6}{self.spam_missed():>7}{self.area():>10.5f}"


def ham_of(mail: list[Mail]) -> list[Mail]:
    return [each for each in mail if not each.is_spam]


def spam_of(mail: list[Mail]) -> list[Mail]:
    return [each for each in mail if each.is_spam]


def describe(path: Path) -> Mail:
    header = path.read_bytes().split(b"\n\n")[0].decode("latin-1")
    dates = re.findall(r"(?ims)^Received:[^;]*;(.*?)$", header)[:1] + re.findall(r"(?im)^Date:(.*)", header)
    times = [email.utils.mktime_tz(date) for text in dates if (date := email.utils.parsedate_tz(text))]
    is_from_list = re.search(r"(?im)^(List-Id|List-Post|(X-)?Mailing-List):", header) is not None
    return Mail(path, path.parent.parent.name == "spam", times[0] if times else 0, is_from_list)


def read_spamassassin(root: Path) -> Corpus:
    train, test = ([describe(path) for path in sorted(root.glob(f"{part}/*/cur/*"))] for part in ("train", "test"))
    return Corpus("SpamAssassin", train, test)


def read_enron(archive: Path, scratch: Path) -> list[Corpus]:
    """A corpus for each employee, whose first half by arrival is to teach."""
    parts: dict[str, list[Mail]] = {}
    with tarfile.open(archive) as tar:
        for member in tar:
            if (name := re.fullmatch(r"(\w+)/(ham|spam)/(\d+)\..*", member.name)) and (file := tar.extractfile(member)):
                path = scratch / f"{name[1]}.{name[3]}"
                # Each is a Subject line and then a body, with no blank line between.
                path.write_bytes(file.read().replace(b"\r", b"").replace(b"\0", b"").replace(b"\n", b"\n\n", 1))
                parts.setdefault(name[1], []).append(Mail(path, name[2] == "spam", int(name[3])))
    ordered = {name: sorted(mail, key=lambda each: each.time) for name, mail in sorted(parts.items())}
    return [Corpus(name, mail[:len(mail) // 2], mail[len(mail) // 2:]) for name, mail in ordered.items()]


def sample(mail: list[Mail], count: int, seed: int = 0) -> list[Mail]:
    return random.Random(seed).sample(mail, min(count, len(mail)))


def list_mail_only(corpus: Corpus) -> Trial:
    ham = ham_of(corpus.train + corpus.test)
    return Trial("list mail, then other ham", [each for each in ham_of(corpus.train) if each.is_from_list],
                 spam_of(corpus.train), [each for each in ham if not each.is_from_list] + spam_of(corpus.test))


def other_employees(employees: list[Corpus]) -> Iterator[Trial]:
    for one, other in permutations(employees, 2):
        yield Trial(f"{one.name}, then {other.name}'s ham", ham_of(one.train), spam_of(one.train),
                    sample(ham_of(other.test), MOST_JUDGED) + sample(spam_of(one.test), MOST_JUDGED // 2))


def wrong_labels(corpus: Corpus, seeds: int) -> Iterator[Trial]:
    for seed in range(seeds):
        wrong = set(sample(corpus.train, len(corpus.train) // WRONG_ONE_IN, seed))
        as_ham, as_spam = ([each for each in corpus.train if (each.is_spam != (each in wrong)) == label]
                           for label in (False, True))
        yield Trial(f"{corpus.name}, draw {seed + 1}", as_ham, as_spam, corpus.test)


def past_and_future(corpus: Corpus) -> Iterator[Trial]:
    mail = sorted(corpus.train + corpus.test, key=lambda each: each.time)
    for start, end in ((50, 75), (75, 100)):
        now = len(mail) * start // 100
        past, future = mail[:now], mail[now:len(mail) * end // 100]
        yield Trial(f"{corpus.name}, first {start}%", ham_of(past), spam_of(past), future)


def few_examples(corpus: Corpus) -> Iterator[Trial]:
    ham, spam, judged = ham_of(corpus.train), spam_of(corpus.train), sample(corpus.test, MOST_JUDGED)
    for hams, spams in ((FEW, len(spam)), (len(ham), FEW), (FEW, FEW)):
        yield Trial(f"{corpus.name}, {hams} ham and {spams} spam", sample(ham, hams), sample(spam, spams), judged)


def run(command: list[str | Path], mail: list[Mail]) -> list[list[str]]:
    done = subprocess.run([*command, *(each.path for each in mail)], capture_output=True, text=True)
    if done.stderr:
        sys.exit(f"{command[0]} said: {done.stderr[-500:]}")
    return [line.split() for line in done.stdout.splitlines()]


def scores_of(trial: Trial, scores: list[str]) -> Scores:
    pairs = list(zip(trial.judged, map(float, scores), strict=True))
    return Scores(*([score for each, score in pairs if each.is_spam == label] for label in (False, True)))


def by_hato(binary: Path, trial: Trial) -> Scores:
    with tempfile.TemporaryDirectory() as home:
        tool: list[str | Path] = [binary, "classify", "-db-file", f"{home}/spam.db"]
        run([*tool, "-spam", *(each.path for each in trial.as_spam), "-ham"], trial.as_ham)
        return scores_of(trial, [line[1] for line in run(tool, trial.judged)])


def by_bogofilter(trial: Trial) -> Scores:
    with tempfile.TemporaryDirectory() as home:
        tool: list[str | Path] = ["bogofilter", "-C", "-d", home]
        run([*tool, "-s", "-B"], trial.as_spam)
        run([*tool, "-n", "-B"], trial.as_ham)
        return scores_of(trial, [line[-1] for line in run([*tool, "-TT", "-B"], trial.judged)])


def judge(binary: Path, title: str, trials: list[Trial]) -> tuple[list[Scores], list[Scores]]:
    """Hato's scores in each trial, and bogofilter's."""
    columns = f"{'>' + str(THRESHOLD):>6}{'>' + str(REFUSAL):>6}{'missed':>7}{'area':>10}"
    print(f"\n{title:<48}{'ham':>6}{'spam':>6}  Hato:{columns}  bogofilter:{columns}")
    ours, theirs = [], []
    for trial in trials:
        ours.append(by_hato(binary, trial))
        theirs.append(by_bogofilter(trial))
        print(f"{trial.name:<48}{len(ours[-1].ham):>6}{len(ours[-1].spam):>6}{'':7}{ours[-1]}{'':13}{theirs[-1]}",
              flush=True)
    return ours, theirs


def pooled(all_scores: list[Scores]) -> Scores:
    return Scores(sum((each.ham for each in all_scores), []), sum((each.spam for each in all_scores), []))


def report_count(name: str, ours: int, theirs: int, share: float, among: int) -> None:
    most = int(share * theirs)
    report(name, ours, f"at most {most}", ours <= most, f"of {among}; bogofilter {theirs}")


def unfamiliar(binary: Path, name: str, trials: list[Trial]) -> None:
    ours, theirs = map(pooled, judge(binary, f"Unfamiliar ham: {name}", trials))
    for threshold, share in ((REFUSAL, 1), (THRESHOLD, 2)):
        report_count(f"{name}: ham above {threshold}", ours.ham_above(threshold), theirs.ham_above(threshold), share,
                     len(ours.ham))
    report_at_least(f"{name}: spam above {REFUSAL}, %", 100 - 100 * ours.spam_missed(REFUSAL) / len(ours.spam), 50)


def mislabelled(binary: Path, name: str, trials: list[Trial]) -> None:
    ours, theirs = judge(binary, f"Wrong labels: {name}", trials)
    area, their_area = (mean(each.area() for each in scores) for scores in (ours, theirs))
    report_at_most(f"wrong labels, {name}: area over bogofilter's", area / their_area, 0.6,
                   f"{area:.3g} to {their_area:.3g}")
    misfiled, their_misfiled = (1000 * each.ham_above(THRESHOLD) / len(each.ham)
                                for each in (pooled(ours), pooled(theirs)))
    report_at_most(f"wrong labels, {name}: ham misfiled, in 1,000", misfiled, 2, f"bogofilter {their_misfiled:.2f}")


def errors(binary: Path, name: str, trials: list[Trial]) -> None:
    ours, theirs = map(pooled, judge(binary, name.capitalize(), trials))
    report_count(f"{name}: ham misfiled", ours.ham_above(THRESHOLD), theirs.ham_above(THRESHOLD), 1, len(ours.ham))
    report_count(f"{name}: spam missed", ours.spam_missed(), theirs.spam_missed(), 0.5, len(ours.spam))


def main(binary: Path, spamassassin: Corpus, employees: list[Corpus]) -> None:
    corpora = [spamassassin, *employees]
    unfamiliar(binary, "only list mail taught", [list_mail_only(spamassassin)])
    mislabelled(binary, spamassassin.name, list(wrong_labels(spamassassin, seeds=4)))
    if employees:
        unfamiliar(binary, "another employee's mail taught", list(other_employees(employees)))
        mislabelled(binary, "Enron", [trial for each in employees for trial in wrong_labels(each, seeds=1)])
    errors(binary, "past against future", [trial for each in corpora for trial in past_and_future(each)])
    errors(binary, "few and lopsided examples", [trial for each in corpora for trial in few_examples(each)])


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as directory:
        enron = [Path(each) for each in sys.argv[3:] if Path(each).exists()]
        if not enron:
            print("Enron-Spam is not here, so its trials are left out.")
        main(Path(sys.argv[1]).resolve(), read_spamassassin(Path(sys.argv[2]).resolve()),
             read_enron(enron[0], Path(directory)) if enron else [])
