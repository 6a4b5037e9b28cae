#!/usr/bin/env python3
"""rules.py HATO CORPUS: time 30 rules beside procmail, and a dry run of them beside Dovecot's sieve-filter.

One table is written out in each language. Every program must sort the corpus into folders of the same sizes, give or
take the few messages whose encoded headers procmail cannot read.
"""
import collections
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import MESSAGES, measure, median, report_speed, report_time

RULES = [
    *((f"list-{name}", "List-Id", name) for name in
      ["exmh-workers", "exmh-users", "razor-users", "spamassassin-talk", "spamassassin-devel", "rpm-zzzlist", "ilug",
       "social.linux", "secprog", "iiu"]),
    *((f"from-{name.split('.')[0]}", "From", f"@{name}") for name in
      ["hotmail.com", "yahoo.com", "aol.com", "msn.com", "lockergnome.com", "newsletter.online.com", "perl.org"]),
    *((f"about-{word}", "Subject", word) for word in
      ["free", "money", "mortgage", "insurance", "linux", "adv:", "credit", "business"]),
    ("undisclosed", "To", "undisclosed"), ("outlook", "X-Mailer", "outlook"), ("html", "Content-Type", "text/html"),
    ("feeds", "From", "rssfeeds"), ("bulk", "Precedence", "bulk"),
]
RULES = [(folder.replace(":", ""), field, text) for folder, field, text in RULES]
ROUNDS = 7
PROCMAIL_ROUNDS = 3
SIEVE = 'require "fileinto";\n' + "els".join(
    f'if header :contains "{field}" "{text}" {{ fileinto "{folder}"; }}\n' for folder, field, text in RULES)
SCHEME = "(cond " + "\n".join(
    f'((string-contains-ci (header "{field}") "{text}") "{folder}")' for folder, field, text in RULES) + ")"
EDITING = f'(add-header "X-Sorted-By" "rules") {SCHEME}'
PROCMAIL = "MAILDIR=$HOME/mail\nDEFAULT=inbox/\n" + "".join(
    f":0\n* ^{field}:.*{text.replace('.', '[.]')}\n{folder}/\n" for folder, field, text in RULES)


def require_same(name: str, found: collections.Counter[str], expected: collections.Counter[str]) -> None:
    if found.total() != MESSAGES or (found - expected).total() > MESSAGES // 200:
        sys.exit(f"{name} sorted the mail differently: {found - expected}")


def sizes(home: Path) -> collections.Counter[str]:
    return collections.Counter(file.parent.parent.name for part in ("new", "cur")
                               for file in home.glob(f"mail/*/{part}/*"))


def time_delivery(binary: Path, mbox: Path, scratch: Path) -> collections.Counter[str]:
    ours, sieve, editing, theirs = [], [], [], []
    for number in range(ROUNDS):
        for runs, name in ((ours, "rules.scm"), (sieve, "rules.sieve"), (editing, "editing.scm")):
            home = scratch / f"{name}{number}"
            runs.append(measure([binary, "fetch", "--mail-dir", "mail", mbox, f"hato:{scratch / name}"], home))
            require_same(name, sizes(home), sizes(scratch / "rules.scm0"))
        if number < PROCMAIL_ROUNDS:
            home = scratch / f"procmail{number}"
            (home / "mail").mkdir(parents=True)
            theirs.append(measure(["formail", "-s", "procmail", "-m", f"HOME={home}", scratch / "rules.rc"], home, mbox))
            require_same("procmail", sizes(home), sizes(scratch / "rules.scm0"))

    report_time("formail -s procmail, 30 rules", theirs)
    report_time("hato fetch, the same in Scheme", ours)
    report_time("hato fetch, the same in Sieve", sieve)
    report_time("hato fetch, the same in Scheme with a header added", editing)
    report_speed("30 rules and a header edit, times as fast as procmail", median(editing), median(theirs), 15)
    report_speed("30 rules, times as fast as procmail", max(median(ours), median(sieve)), median(theirs), 10)
    return sizes(scratch / "rules.scm0")


def time_trial(binary: Path, maildir: Path, scratch: Path, expected: collections.Counter[str]) -> None:
    home = scratch / "trial"
    shutil.copytree(maildir, home / "box")
    script = shutil.copy(scratch / "rules.sieve", home)
    user = "mail_uid = nobody\nmail_gid = nogroup\n" if os.geteuid() == 0 else ""
    (home / "dovecot.conf").write_text(
        f"{user}first_valid_uid = 1\nssl = no\nmail_location = maildir:{home}/box\nbase_dir = {home}/run\n")
    subprocess.run(["chmod", "-R", "a+rwX", home], check=True)
    scratch.chmod(0o755)
    dovecot = ["env", "USER=bench", "sieve-filter", "-c", "dovecot.conf", script, "INBOX"]

    # This first run also builds Dovecot's index and compiles its script, which the timed ones then have.
    report = subprocess.run(dovecot, cwd=home, env={**os.environ, "HOME": str(home)}, capture_output=True, check=True)
    folders = re.findall(r"store message in folder: (.*)", report.stdout.decode(errors="replace"))
    require_same("sieve-filter", collections.Counter(map(str.lower, folders)), expected)

    ours, theirs = [], []
    for _ in range(ROUNDS):
        theirs.append(measure(dovecot, home))
        ours.append(measure([binary, "filter", "test", script, "box"], home))
    report_time("sieve-filter, a dry run with its index built", theirs)
    report_time("hato filter test", ours)
    report_speed("a dry run, times as fast as sieve-filter", median(ours), median(theirs), 2)


def main(binary: Path, corpus: Path) -> None:
    with tempfile.TemporaryDirectory(dir=corpus.parent, prefix="bench-") as name:
        scratch = Path(name)
        for file, text in (("rules.scm", SCHEME), ("rules.sieve", SIEVE), ("editing.scm", EDITING),
                           ("rules.rc", PROCMAIL)):
            (scratch / file).write_text(text)
        time_trial(binary, corpus / "maildir", scratch, time_delivery(binary, corpus / "all.mbox", scratch))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
