#!/usr/bin/env python3
"""classify_speed.py HATO CORPUS: classifying Chinese mail beside bogofilter, and teaching a full model one message.

The Chinese mail is generated. Its words are made up, of real characters, and follow Zipf's law as real ones do.
"""
import base64
import os
import random
import statistics
import subprocess
import sys
import tempfile
from itertools import accumulate
from pathlib import Path

from classify import ROUNDS, medians, programs, run, train
from timing import report_at_most, report_speed

CHINESE_MESSAGES = 1000
WORDS = 30000
FULL_COPIES = 5
LESSONS = 300


def write_chinese(store: Path, is_spam: bool, seed: int) -> None:
    """Mail in GB2312, half of it in base64, with about 500 characters of text in the middling message."""
    language = random.Random(0)
    characters = [bytes([row, cell]) for row in range(0xB0, 0xD7) for cell in range(0xA1, 0xFF)]
    zipf = list(accumulate(1 / rank for rank in range(5, WORDS + 5)))
    words = [b"".join(language.choices(characters, cum_weights=zipf[:len(characters)], k=language.choice((1, 2, 2, 3))))
             for _ in range(WORDS)]
    if is_spam:
        words[1::3] = language.sample(words[1::3], len(words[1::3]))
    draw = random.Random(seed)

    def clause() -> bytes:
        return b"".join(draw.choices(words, cum_weights=zipf, k=draw.randint(3, 8)))

    for part in ("cur", "new", "tmp"):
        (store / part).mkdir(parents=True)
    for number in range(CHINESE_MESSAGES):
        lines = int(1 + draw.lognormvariate(2.7, 0.8))
        body = b"".join("，".encode("gb2312").join(clause() for _ in range(3)) + b"\xa1\xa3\n" for _ in range(lines))
        host = f"mail{draw.randrange(300)}.example.com"
        name, subject = (f"=?gb2312?B?{base64.b64encode(text).decode()}?=" for text in (draw.choice(words), clause()))
        header = (f"Received: from {host} ([192.0.2.{draw.randrange(255)}])\n\tby mx.example.org with ESMTP id "
                  f"{draw.getrandbits(40):X}\n\tfor <user@example.org>; Mon, 15 Aug 2005 10:00:00 +0800\n"
                  f"From: {name} <u{draw.randrange(999)}@{host}>\n"
                  f"To: user@example.org\nSubject: {subject}\n"
                  f"Date: Mon, 15 Aug 2005 10:00:00 +0800\nMessage-Id: <{seed}.{number}@{host}>\nMIME-Version: 1.0\n"
                  f"Content-Type: text/plain; charset=gb2312\n"
                  f"Content-Transfer-Encoding: {'base64' if number % 2 else '8bit'}\n\n")
        packed = base64.encodebytes(body) if number % 2 else body
        (store / f"cur/{number}.bench:2,S").write_bytes(header.encode() + packed)


def chinese(binary: Path, scratch: Path) -> None:
    for seed, name in enumerate(("train/ham", "train/spam", "test/ham", "test/spam")):
        write_chinese(scratch / name, name.endswith("spam"), seed + 1)
    homes = [(each, scratch / each.name) for each in programs(binary)]
    for each, home in homes:
        train(each, scratch, home)
    stores = [scratch / "test/ham", scratch / "test/spam"]
    times = [[run([*each.score_store, *stores], home)[0] for each, home in homes] for _ in range(ROUNDS)]
    ours, theirs = medians("classifying Chinese", times)
    report_speed("classifying a store of Chinese, times as fast", ours, theirs, 3)


def one_lesson(binary: Path, corpus: Path, home: Path) -> None:
    """The model is filled with copies of the corpus, whose letters are shifted so that each has words of its own."""
    home.mkdir()
    letters = b"abcdefghijklmnopqrstuvwxyz"
    for label in ("ham", "spam"):
        with open(home / label, "wb") as mbox:
            for shift in range(1, FULL_COPIES + 2):
                table = bytes.maketrans(letters, letters[shift - 1:] + letters[:shift - 1])
                for file in corpus.glob(f"{'train' if shift == 1 else 't*'}/{label}/cur/*"):
                    header, _, body = file.read_bytes().partition(b"\n\n")
                    mbox.write(b"From a Thu Aug 22 12:36:23 2002\n%s\n\n%s\n"
                               % (header, body.translate(table).replace(b"From ", b">From ")))
    tool: list[str | Path] = [binary, "classify", "-db-file", home / "spam.db"]
    filling = subprocess.run([*tool, "-ham", home / "ham", "-spam", home / "spam"], capture_output=True, text=True)
    if "is full" not in filling.stderr:
        sys.exit(f"the model was not filled: {filling.stderr}")

    os.sync()
    files = sorted(corpus.glob("test/*/cur/*"), key=lambda file: file.name)[:LESSONS]
    times = [1000 * run([*tool, f"-{file.parent.parent.name}"], home, file, expected="is full")[0] for file in files]
    report_at_most("teaching a full model one message, ms", statistics.median(times), 30,
                   f"99% within {statistics.quantiles(times, n=100)[-1]:.0f}, and the slowest {max(times):.0f}")
    subprocess.run([*tool, "-relearn"], check=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory(dir=sys.argv[2]) as directory:
        chinese(Path(sys.argv[1]).resolve(), Path(directory).resolve())
        one_lesson(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(directory).resolve() / "full")
