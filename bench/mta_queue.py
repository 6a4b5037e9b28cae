#!/usr/bin/env python3
"""mta_queue.py HATO POSTFIX: time hato-mta beside Postfix as each empties a full queue into smtp-sink.

It also times a new message past a queue that waits for a silent host. POSTFIX is where scripts/unpack put it. Postfix
needs root.
"""
import contextlib
import os
import re
import smtplib
import socket
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from mta import hato, postfix_lab, scratch_directory
from timing import report_at_most, report_speed

MESSAGES = 10_000
SENDERS = 20
TEXT = b"From: ann@postfix.test\r\nSubject: queued\r\n\r\n" + (b"x" * 78 + b"\r\n") * 62


@contextlib.contextmanager
def name_server() -> Iterator[str]:
    """Say that the MX of dN.test is mx.dN.test, at 127.0.1.N. Give the option that names this server."""
    def serve(server: socket.socket) -> None:
        while True:
            query, client = server.recvfrom(512)
            end = query.index(0, 12) + 5
            number, kind = re.search(rb"d(\d+)\x04test", query), query[end - 3]
            data = {15: b"\0\1\2mx\xc0\x0c", 1: bytes([127, 0, 1, int(number[1])])}.get(kind) if number else None
            record = struct.pack(">HHHIH", 0xC00C, kind, 1, 300, len(data)) + data if data else b""
            server.sendto(query[:2] + struct.pack(">5H", 0x8580, 1, bool(data), 0, 0) + query[12:end] + record, client)

    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        threading.Thread(target=serve, args=[server], daemon=True).start()
        yield f"--dns-server=127.0.0.1:{server.getsockname()[1]}"


def free_port() -> int:
    with socket.create_server(("127.0.1.1", 0)) as probe:
        return int(probe.getsockname()[1])


def run_tool(postfix: Path, name: str, *arguments: str | Path, stdout: int | None = None) -> subprocess.Popen[bytes]:
    return subprocess.Popen([postfix / "usr/sbin" / name, *arguments], stdout=stdout,
                            env={"LD_LIBRARY_PATH": str(postfix / "usr/lib/postfix")})


@contextlib.contextmanager
def sinks(postfix: Path, scratch: Path, hosts: range, port: int) -> Iterator[Callable[[], int]]:
    """Run an smtp-sink for each host. Give a function that counts the messages that they have taken."""
    def count() -> int:
        return sum(int((re.findall(rb"mesg=(\d+)\r", os.pread(file, 200, max(os.fstat(file).st_size - 200, 0)))
                        or [0])[-1]) for file in files)

    with contextlib.ExitStack() as stack:
        files = [stack.enter_context((scratch / f"sink{host}").open("w+")).fileno() for host in hosts]
        for host, file in zip(hosts, files):
            sink = run_tool(postfix, "smtp-sink", "-c", "-u", "nobody", "-h", "sink.test", f"127.0.1.{host}:{port}",
                            "256", stdout=file)
            stack.callback(sink.wait)
            stack.callback(sink.terminate)
        for host in hosts:
            wait_until(lambda: answers(f"127.0.1.{host}", port))
        yield count


def answers(address: str, port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((address, port)) == 0


def wait_until(condition: Callable[[], bool], pause: float = 0.05) -> None:
    deadline = time.monotonic() + 600
    while not condition():
        if time.monotonic() > deadline:
            sys.exit("the mail did not go where it should")
        time.sleep(pause)


def fill(port: int, hosts: int) -> None:
    def send(first: int) -> None:
        with smtplib.SMTP("127.0.0.1", port, "client.test") as client:
            for number in range(first, MESSAGES, SENDERS):
                client.sendmail("ann@postfix.test", [f"x@d{number % hosts + 1}.test"], TEXT)

    with ThreadPoolExecutor(SENDERS) as pool:
        list(pool.map(send, range(SENDERS)))


def files_under(directory: Path) -> int:
    return sum(len(files) for _, _, files in os.walk(directory))


def empty(flush: Callable[[], object], count: Callable[[], int], queues: list[Path]) -> float:
    """The time from the order to try the queue until the sinks have every message, and the queue is empty on disk."""
    os.sync()
    started = time.perf_counter()
    flush()
    wait_until(lambda: count() >= MESSAGES)
    wait_until(lambda: not any(files_under(queue) for queue in queues))
    os.sync()
    seconds = time.perf_counter() - started
    if count() != MESSAGES:
        sys.exit(f"the sinks have {count()} messages, not {MESSAGES}")
    return seconds


def race(binary: Path, postfix: Path, scratch: Path, hosts: int) -> None:
    port, base, lab = free_port(), scratch / f"hato{hosts}", scratch / f"postfix{hosts}"
    with name_server() as dns, hato(binary, base, dns, "--relay=127.0.0.1", f"--mx-port={port}") as (smtp, _):
        fill(smtp, hosts)
        wait_until(lambda: (base / "var/log/hato.log").read_text().count(" deferred ") >= MESSAGES, pause=0.5)
        with sinks(postfix, scratch, range(1, hosts + 1), port) as count:
            ours = empty(lambda: subprocess.run([binary, "queue", "retry", "--base", base], check=True), count,
                         [base / "var/queue/messages"])

    # Postfix cannot be given a DNS server of its own, and is spared the questions.
    routes = ", ".join(f"d{host}.test=smtp:[127.0.1.{host}]:{port}" for host in range(1, hosts + 1))
    with postfix_lab(postfix, lab, f"transport_maps = inline:{{{routes}}}") as (smtp, _):
        fill(smtp, hosts)
        wait_until(lambda: files_under(lab / "queue/deferred") == MESSAGES, pause=0.5)
        with sinks(postfix, scratch, range(1, hosts + 1), port) as count:
            # What postqueue -f asks: forget dead hosts, and try all deferred mail.
            theirs = empty(lambda: run_tool(postfix, "postkick", "-c", lab / "etc", "public", "qmgr", "FAD").wait(),
                           count, [lab / "queue" / part for part in ("incoming", "active", "deferred")])
    report_speed(f"{MESSAGES:,} queued messages to {'one host' if hosts == 1 else f'{hosts} hosts'}, "
                 "times as fast as Postfix", ours, theirs, 2)


def overtake(binary: Path, postfix: Path, scratch: Path) -> None:
    """The slowest of several messages: behind a host that never greets, and while the queue is put off once it goes."""
    port, times = free_port(), list[float]()

    def send_some(client: smtplib.SMTP) -> None:
        for _ in range(10):
            started = time.perf_counter()
            client.sendmail("ann@postfix.test", ["x@d2.test"], TEXT)
            wait_until(lambda: count() > len(times), pause=0.001)
            times.append(time.perf_counter() - started)

    with name_server() as dns, sinks(postfix, scratch, range(2, 3), port) as count, \
            hato(binary, scratch / "behind", dns, "--relay=127.0.0.1", f"--mx-port={port}") as (smtp, _), \
            smtplib.SMTP("127.0.0.1", smtp, "client.test") as client:
        with socket.create_server(("127.0.1.1", port)):
            fill(smtp, 1)
            send_some(client)
        send_some(client)
    report_at_most(f"a new message past {MESSAGES:,} for a dead host, in ms", 1000 * max(times), 1000)


def main(binary: Path, postfix: Path) -> None:
    with scratch_directory() as scratch:
        race(binary, postfix, scratch, 1)
        race(binary, postfix, scratch, 100)
        overtake(binary, postfix, scratch)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
