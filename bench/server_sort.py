#!/usr/bin/env python3
"""server_sort.py HATO CORPUS: time sorting an inbox on a loopback Dovecot by header rules, beside imapfilter.

Each round gives each program an account of its own, whose inbox Dovecot has indexed and whose folders exist.
"""
import imaplib
import sys
import tempfile
from pathlib import Path

from fetch import dovecot, fill_maildir, make_maildir
from timing import MESSAGES, Run, measure, median, report_speed, report_time, require_messages

ROUNDS = 5

# The first rule that fits decides: a field, text that it contains, and a folder.
RULES = [
    ("List-Id", "fork.xent.com", "fork"),
    ("List-Id", "ilug.linux.ie", "ilug"),
    ("List-Id", "freshrpms.net", "rpm"),
    ("List-Id", "exmh", "exmh"),
    ("List-Id", "razor", "razor"),
    ("List-Id", "spamassassin", "spamassassin"),
    ("From", "rssfeeds", "feeds"),
    ("From", "hotmail.com", "webmail"),
    ("From", "yahoo.com", "webmail"),
    ("Subject", "free", "offers"),
    ("To", "webmaster", "roles"),
    ("In-Reply-To", "@", "replies"),
]
FOLDERS = sorted({folder for _, _, folder in RULES})


def hato(binary: Path, home: Path, port: int) -> Run:
    tests = (f'if header :contains "{field}" "{text}" {{ fileinto "{box}"; stop; }}' for field, text, box in RULES)
    (home / "rules.sieve").write_text('require "fileinto";\n' + "\n".join(tests))
    account = f"imap://{home.name}@127.0.0.1:{port}"
    return measure([binary, "fetch", "--delete", "--mail-dir", account, account, "hato:rules.sieve"], home)


def imapfilter(home: Path, port: int) -> Run:
    moves = (f"a.INBOX:contain_field('{field}', '{text}'):move_messages(a['{box}'])" for field, text, box in RULES)
    (home / "rules.lua").write_text(
        "options.starttls = false\n"
        f"a = IMAP {{server = '127.0.0.1', port = {port}, username = '{home.name}', password = 'secret'}}\n"
        + "\n".join(moves))
    (home / "rules.lua").chmod(0o600)
    return measure(["imapfilter", "-c", "rules.lua"], home)


def fill_account(path: Path, corpus: Path) -> None:
    """Name the files as Dovecot does. Its table of names is very slow with names that all end alike."""
    fill_maildir(path, corpus, MESSAGES)
    for file in list((path / "cur").iterdir()):
        text = file.read_bytes()
        file.rename(str(file).replace(":2,", f",S={len(text)},W={len(text) + text.count(10)}:2,"))
    for folder in FOLDERS:
        make_maildir(path / f".{folder}")


def count_messages(user: str, port: int) -> list[int]:
    with imaplib.IMAP4("127.0.0.1", port) as client:
        client.login(user, "secret")
        return [int(client.select(name)[1][0] or 0) for name in ["INBOX", *FOLDERS]]


def main(binary: Path, corpus: Path) -> None:
    with tempfile.TemporaryDirectory(dir="/var/tmp", prefix="hato-bench-") as name:
        scratch = Path(name)
        turns = [(program, f"{program}{number}") for number in range(ROUNDS) for program in ("imapfilter", "hato")]
        for _, user in turns:
            fill_account(scratch / "mail" / user, corpus)
        runs: dict[str, list[Run]] = {"imapfilter": [], "hato": []}
        results = []
        with dovecot(scratch) as port:
            for program, user in turns:
                home = scratch / user
                home.mkdir()
                count_messages(user, port)
                runs[program].append(hato(binary, home, port) if program == "hato" else imapfilter(home, port))
                require_messages(scratch / "mail" / user, MESSAGES)
                results.append(count_messages(user, port))

    if any(counts != results[0] for counts in results):
        sys.exit(f"the programs sorted the mail differently: {results[:2]}")
    for program, each in runs.items():
        report_time(program, each)
    report_speed("12 header rules, times as fast as imapfilter", median(runs["hato"]), median(runs["imapfilter"]), 3)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
