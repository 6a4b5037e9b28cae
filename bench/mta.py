#!/usr/bin/env python3
"""mta.py HATO POSTFIX: time hato-mta beside Postfix under smtp-source, on a quiet disk and on a busy one.

It also weighs it with 2,000 connections open, and with a large message for many users. POSTFIX is where scripts/unpack
put it. Postfix needs root.
"""
import contextlib
import os
import re
import resource
import smtplib
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from timing import Run, median, report_at_most, report_speed, report_time, require_messages

HERE = Path(__file__).resolve().parent
MESSAGES = 3000
CONNECTIONS = 2000
ROUNDS = 5
BUSY_MESSAGES = 1000
BUSY_ROUNDS = 3


@contextlib.contextmanager
def serving(command: list[str | Path], home: Path) -> Iterator[tuple[int, int]]:
    """Start a server on a free port, which stands in its command as PORT. Give the port and its process id."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = subprocess.Popen([str(port) if word == "PORT" else word for word in command],
                              env={**os.environ, "HOME": str(home)}, start_new_session=True, stderr=subprocess.PIPE)
    try:
        while server.poll() is None:
            with contextlib.suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)) as client:
                client.recv(100)
                break
            time.sleep(0.05)
        else:
            sys.exit(f"{command[0]} did not start: {server.stderr.read().decode()}")
        yield port, server.pid
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(server.pid, 15)
        server.wait()


def hato(binary: Path, base: Path, *options: str) -> contextlib.AbstractContextManager[tuple[int, int]]:
    (base / "home/ann/.hato").mkdir(parents=True)
    (base / "home/ann/.hato/filter").write_text((HERE / "filter.scm").read_text())
    return serving([binary, "mta", "--foreground", "--base", base, "--listen=127.0.0.1", "--port", "PORT",
                    "--virtual-users",
                    "--local-domains=postfix.test", "--no-sender-checks", "--mail-dir=~/mail", *options], base)


def postfix_lab(postfix: Path, lab: Path, *settings: str) -> contextlib.AbstractContextManager[tuple[int, int]]:
    lab.mkdir()
    return serving([HERE.parent / "scripts/postfix-lab", postfix, lab, "PORT", *settings], lab)


@contextlib.contextmanager
def scratch_directory() -> Iterator[Path]:
    # Postfix's own users must be able to reach its directory, which a checkout in a private home would not allow.
    with tempfile.TemporaryDirectory(dir="/var/tmp", prefix="hato-bench-") as name:
        os.chmod(name, 0o755)
        yield Path(name)


@contextlib.contextmanager
def heavy_writing(path: Path) -> Iterator[None]:
    """Write a 1 GB file over and over, as fast as the disk takes it."""
    is_over = threading.Event()

    def write() -> None:
        block = os.urandom(1 << 20)
        with path.open("wb", buffering=0) as file:
            while not is_over.is_set():
                file.seek(file.tell() % (1 << 30))
                file.write(block)
                if file.tell() % (64 << 20) == 0:
                    os.fdatasync(file.fileno())

    writer = threading.Thread(target=write)
    writer.start()
    time.sleep(0.5)
    try:
        yield
    finally:
        is_over.set()
        writer.join()
        path.unlink()


def flood(postfix: Path, port: int, maildir: Path, count: int = MESSAGES, is_busy: bool = False) -> Run:
    """The time until every message is in a maildir, and synced. On a busy disk, only by the server's own syncs."""
    os.sync()
    with heavy_writing(maildir.parent.parent / "filler") if is_busy else contextlib.nullcontext():
        started = time.perf_counter()
        subprocess.run([postfix / "usr/sbin/smtp-source", "-s", "20", "-m", str(count), "-l", "5000", "-M", "client.test",
                        "-f", "sam@far.test", "-t", "ann@postfix.test", f"127.0.0.1:{port}"],
                       env={"LD_LIBRARY_PATH": str(postfix / "usr/lib/postfix")}, check=True)
        while len(os.listdir(maildir / "new")) < count and time.perf_counter() - started < 300:
            time.sleep(0.02)
        if not is_busy:
            os.sync()
        seconds = time.perf_counter() - started
    require_messages(maildir, count)
    return Run(seconds, 0)


def race(binary: Path, postfix: Path, scratch: Path, is_busy: bool) -> None:
    count, rounds, least = (BUSY_MESSAGES, BUSY_ROUNDS, 1) if is_busy else (MESSAGES, ROUNDS, 4)
    ours, theirs = [], []
    for number in range(rounds):
        base, lab = scratch / f"hato{count}-{number}", scratch / f"postfix{count}-{number}"
        with hato(binary, base) as (port, _):
            ours.append(flood(postfix, port, base / "home/ann/mail/inbox", count, is_busy))
        with postfix_lab(postfix, lab) as (port, _):
            theirs.append(flood(postfix, port, lab / "mail/inbox", count, is_busy))
    report_time(f"Postfix, {count} messages into a maildir", theirs)
    report_time("hato-mta, through a filter", ours)
    report_speed(f"{count:,} messages by SMTP{' beside a heavy writer' if is_busy else ''}, times as fast as Postfix",
                 median(ours), median(theirs), least)


def peak_megabytes(process: int) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0]) / 1024


def weigh_large(binary: Path, base: Path) -> None:
    users = [f"user{number}" for number in range(100)]
    for user in users:
        (base / "home" / user).mkdir(parents=True)
    with hato(binary, base) as (port, process), smtplib.SMTP("127.0.0.1", port, "client.test") as client:
        client.sendmail("sam@far.test", users, b"Subject: large\r\n\r\n" + (b"x" * 98 + b"\r\n") * 500_000)
        while os.listdir(base / "var/queue/messages"):
            time.sleep(0.1)
        require_messages(base / "home", len(users))
        report_at_most("peak memory in MB, with 50 MB for 100 local users", peak_megabytes(process), 150)


def weigh(binary: Path, postfix: Path, base: Path) -> None:
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with hato(binary, base) as (port, process), contextlib.ExitStack() as stack:
        clients = [stack.enter_context(socket.create_connection(("127.0.0.1", port))) for _ in range(CONNECTIONS)]
        for client in clients:
            client.recv(1000)
            client.sendall(b"HELO idle.test\r\n")
            client.recv(1000)
        report_time(f"hato-mta, with {CONNECTIONS} more connections open",
                    [flood(postfix, port, base / "home/ann/mail/inbox")])
        for client in clients:
            client.sendall(b"NOOP\r\n")
            if not client.recv(1000).startswith(b"250"):
                sys.exit("an open connection was dropped")
        report_at_most(f"peak memory in MB, with {CONNECTIONS:,} connections", peak_megabytes(process), 300)


def main(binary: Path, postfix: Path) -> None:
    with scratch_directory() as scratch:
        race(binary, postfix, scratch, is_busy=False)
        race(binary, postfix, scratch, is_busy=True)
        weigh(binary, postfix, scratch / "crowded")
        weigh_large(binary, scratch / "large")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
