#!/usr/bin/env python3
"""sync.py HATO CORPUS: time sync and fetch --recursive beside mbsync, offlineimap and interimap, 40 ms from Dovecot.

interimap syncs only with another server, so its near side is a second account at the same Dovecot, with no delay.
"""
import imaplib
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from delay import DelayingProxy
from fetch import dovecot, make_maildir
from timing import Run, measure, median, report_at_most, report_speed, report_time, require_messages

ROUND_TRIP = 0.040
ROUNDS = 3
FOLDERS, EACH = 101, 20
MANY = 200_000
OURS = ["hato sync", "hato fetch"]
BARE = "imap_capability = IMAP4rev1 LITERAL+ NAMESPACE UIDPLUS UNSELECT\n"

Results = dict[str, list[Run]]


class Lab:
    """One account at a Dovecot of its own, and the programs that copy it into homes beside it."""

    def __init__(self, binary: Path, directory: Path, port: int) -> None:
        self.binary, self.directory, self.port = binary, directory, port
        self.proxy = DelayingProxy(port, ROUND_TRIP)

    def home(self, program: str, number: int) -> Path:
        return self.directory / f"{program.replace(' ', '')}{number}"

    def run(self, program: str, number: int = 0, is_timed: bool = True) -> Run:
        home, port = self.home(program, number), self.proxy.port
        (home / "Mail").mkdir(parents=True, exist_ok=True)
        url = f"imap://far@127.0.0.1:{port}"
        server = "type = imap\nhost = 127.0.0.1\nSTARTTLS = no\npassword = secret\n"
        setups: dict[str, list[str | Path]] = {
            "hato sync": ["", self.binary, "sync", url, "Mail"],
            "hato sync on one connection": ["", self.binary, "sync", "--connections", "1", url, "Mail"],
            "hato fetch": ["", self.binary, "fetch", "--recursive", url, "Mail"],
            "mbsync": [
                f"FSync {'yes' if is_timed else 'no'}\n\n"
                f"IMAPStore far\nHost 127.0.0.1\nPort {port}\nUser far\nPass secret\nSSLType None\nAuthMechs LOGIN\n\n"
                f"MaildirStore near\nPath {home}/Mail/\nInbox {home}/Mail/INBOX\nSubFolders Verbatim\n\nChannel all\n"
                "Far :far:\nNear :near:\nPatterns *\nCreate Both\nExpunge Both\nSyncState *\nCopyArrivalDate yes\n",
                "mbsync", "--quiet", "--config", "config", "all"],
            "offlineimap": [
                "[general]\naccounts = all\n[Account all]\nlocalrepository = near\nremoterepository = far\n"
                f"[Repository near]\ntype = Maildir\nlocalfolders = {home}/Mail\n[Repository far]\ntype = IMAP\n"
                f"remotehost = 127.0.0.1\nremoteport = {port}\nremoteuser = far\nremotepass = secret\nssl = no\n"
                "starttls = no\nmaxconnections = 4\n",
                "offlineimap", "-c", "config", "-u", "quiet"],
            "interimap": [
                f"database = {home}/state.db\n[local]\n{server}port = {self.port}\nusername = {home.name}\n"
                f"[remote]\n{server}port = {port}\nusername = far\n",
                "interimap", "--quiet", f"--config={home}/config"],
        }
        config, *command = setups[program]
        (home / "config").write_text(str(config))
        self.proxy.reset()
        return measure(command, home)

    def require(self, program: str, number: int, messages: int) -> None:
        home = self.home(program, number)
        require_messages(self.directory / "mail" / home.name if program == "interimap" else home, messages)

    @contextmanager
    def reader(self) -> Iterator[imaplib.IMAP4]:
        with imaplib.IMAP4("127.0.0.1", self.port) as client:
            client.login("far", "secret")
            yield client


@contextmanager
def lab_with(binary: Path, mail: dict[str, list[bytes]], settings: str = "") -> Iterator[Lab]:
    """Start Dovecot on some mail, by folder, in files named as it would name them."""
    with tempfile.TemporaryDirectory(dir="/var/tmp", prefix="hato-bench-") as name:
        directory = Path(name)
        (directory / "extra.conf").write_text(settings)
        for folder, texts in mail.items():
            path = make_maildir(directory / "mail" / "far" / ("" if folder == "INBOX" else f".{folder}"))
            for number, text in enumerate(texts):
                sizes = f"S={len(text)},W={len(text) + text.count(10)}"
                (path / "cur" / f"{1_000_000_000 + number}.M{number}.bench,{sizes}:2,S").write_bytes(text)
        with dovecot(directory) as port:
            lab = Lab(binary, directory, port)
            with lab.reader() as client:
                for folder in mail:
                    client.select(folder)
            yield lab


def compare(title: str, runs: Results, least: float) -> None:
    for program, each in runs.items():
        report_time(f"{title}: {program}", each)
    for ours in [program for program in OURS if program in runs]:
        report_speed(f"{title}: {ours}, times as fast as mbsync", median(runs[ours]), median(runs["mbsync"]), least)
    for other in [program for program in ("offlineimap", "interimap") if program in runs]:
        report_speed(f"{title}: hato sync, times as fast as {other}", median(runs["hato sync"]), median(runs[other]), 1)


def take_turns(programs: list[str], run: Callable[[str, int], Run]) -> Results:
    runs: Results = {program: [] for program in programs}
    for number in range(ROUNDS):
        for program in programs:
            runs[program].append(run(program, number))
    return runs


def many_folders(binary: Path, corpus: Path) -> None:
    files = sorted((corpus / "maildir" / "cur").iterdir())
    mail = {f"Folder{number}" if number else "INBOX": [file.read_bytes() for file in files[number::FOLDERS][:EACH]]
            for number in range(FOLDERS)}
    with lab_with(binary, mail) as lab:
        connections = []

        def copy(program: str, number: int) -> Run:
            run = lab.run(program, number)
            lab.require(program, number, FOLDERS * EACH)
            connections.append(lab.proxy.most_connections if program in OURS else 0)
            return run

        programs = ["mbsync", "offlineimap", "interimap", *OURS]
        compare("the first copy", take_turns([*programs, "hato sync on one connection"], copy), least=3)
        report_at_most("connections for it", max(connections), 4)
        compare("nothing new", take_turns(programs, lab.run), least=10)

    with lab_with(binary, mail, BARE) as lab:
        programs = ["mbsync", *OURS]
        for program in programs:
            lab.run(program, is_timed=False)
        runs = take_turns(programs, lambda program, _: lab.run(program))
        compare("nothing new, no LIST-STATUS or CONDSTORE", runs, least=5)


def letter(number: int) -> bytes:
    return f"From: ann@example.org\nSubject: letter {number}\nMessage-Id: <{number}@example.org>\n\nHello\n".encode()


def one_change(binary: Path) -> None:
    with lab_with(binary, {"INBOX": [letter(number) for number in range(MANY)]}) as lab:
        programs = ["mbsync", *OURS]
        for program in programs:
            lab.run(program, is_timed=False)
        sent: dict[str, int] = {}

        def after_change(program: str, number: int, is_flag: bool) -> Run:
            if program == programs[0]:
                with lab.reader() as client:
                    client.select("INBOX")
                    if is_flag:
                        client.store(f"{1000 + number}", "+FLAGS", r"\Flagged")
                    else:
                        client.append("INBOX", "", "", letter(MANY + number))
            run = lab.run(program)
            sent[program] = max(sent.get(program, 0), lab.proxy.bytes)
            return run

        arrivals = take_turns(programs, lambda program, number: after_change(program, number, is_flag=False))
        compare(f"one new message among {MANY:,}", arrivals, least=10)
        compare("one changed flag there", take_turns(programs, lambda each, n: after_change(each, n, True)), least=10)
        for program in programs:
            lab.require(program, 0, MANY + ROUNDS)
        if len(list((lab.home("hato sync", 0) / "Mail" / "INBOX" / "cur").glob("*:2,FS"))) != ROUNDS:
            sys.exit("the flags did not arrive")

        for program in OURS:
            report_at_most(f"KB on the wire for either: {program}", sent[program] / 1000, 20)
        fetches = arrivals["hato fetch"]
        report_at_most("processor seconds for the new message: hato fetch", max(run.processor for run in fetches), 0.2)
        report_at_most("peak memory in MB for it", max(run.megabytes for run in fetches), 50)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    many_folders(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
    one_change(Path(sys.argv[1]).resolve())
