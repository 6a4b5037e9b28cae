#!/usr/bin/env python3
"""mta.py HATO POSTFIX: time hato-mta beside Postfix under smtp-source, and weigh it with 2,000 connections open.

POSTFIX is where scripts/unpack put it. Postfix needs root.
"""
import contextlib
import os
import re
import resource
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from timing import Run, median, report_at_most, report_speed, report_time, require_messages

HERE = Path(__file__).resolve().parent
MESSAGES = 3000
CONNECTIONS = 2000
ROUNDS = 5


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


def hato(binary: Path, base: Path) -> contextlib.AbstractContextManager[tuple[int, int]]:
    (base / "home/ann/.hato").mkdir(parents=True)
    (base / "home/ann/.hato/filter").write_text((HERE / "filter.scm").read_text())
    return serving([binary, "mta", "--foreground", "--base", base, "--listen=127.0.0.1", "--port", "PORT",
                    "--virtual-users",
                    "--local-domains=postfix.test", "--no-sender-checks", "--mail-dir=~/mail"], base)


def flood(postfix: Path, port: int, maildir: Path) -> Run:
    """The time until every message is in a maildir, and synced."""
    os.sync()
    started = time.perf_counter()
    subprocess.run([postfix / "usr/sbin/smtp-source", "-s", "20", "-m", str(MESSAGES), "-l", "5000", "-M", "client.test",
                    "-f", "sam@far.test", "-t", "ann@postfix.test", f"127.0.0.1:{port}"],
                   env={"LD_LIBRARY_PATH": str(postfix / "usr/lib/postfix")}, check=True)
    while len(os.listdir(maildir / "new")) < MESSAGES and time.perf_counter() - started < 300:
        time.sleep(0.02)
    os.sync()
    seconds = time.perf_counter() - started
    require_messages(maildir, MESSAGES)
    return Run(seconds, 0)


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
        peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0]
        report_at_most(f"peak memory in MB, with {CONNECTIONS:,} connections", int(peak) / 1024, 300)


def main(binary: Path, postfix: Path) -> None:
    # Postfix's own users must be able to reach its directory, which a checkout in a private home would not allow.
    with tempfile.TemporaryDirectory(dir="/var/tmp", prefix="hato-bench-") as name:
        scratch, ours, theirs = Path(name), [], []
        scratch.chmod(0o755)
        for number in range(ROUNDS):
            base, lab = scratch / f"hato{number}", scratch / f"postfix{number}"
            with hato(binary, base) as (port, _):
                ours.append(flood(postfix, port, base / "home/ann/mail/inbox"))
            lab.mkdir()
            with serving([HERE.parent / "scripts/postfix-lab", postfix, lab, "PORT"], lab) as (port, _):
                theirs.append(flood(postfix, port, lab / "mail/inbox"))
        report_time(f"Postfix, {MESSAGES} messages into a maildir", theirs)
        report_time("hato-mta, through a filter", ours)
        report_speed(f"{MESSAGES:,} messages by SMTP, times as fast as Postfix", median(ours), median(theirs), 3)
        weigh(binary, postfix, scratch / "crowded")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
