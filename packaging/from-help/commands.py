"""Reads the tree of commands and their options out of what the binary prints for --help."""
from __future__ import annotations

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field

HEADING = re.compile(r"([A-Z][\w ]*):")
GAP = re.compile(r"(.*\S) {2,}(\S.*)")
OPTION = re.compile(
    r"(?P<term>(?P<names>--?\w[\w-]*(?:, --?\w[\w-]*)*)"
    r"(?:[ =]?(?P<value><\S+>|\[\S+\]|[A-Z]+\b\S*))?)"
    r"(?: +(?P<meaning>.*))?"
)
VERB = re.compile(r"([a-z][a-z-]*)(?: .*)?")


@dataclass
class Entry:
    """One row of a list in the help: an option, a subcommand or a kind of operand."""

    term: str
    meaning: str
    spellings: list[str] = field(default_factory=list)
    value: str = ""

    @property
    def needs_value(self) -> bool:
        return self.value != "" and not self.value.startswith("[")

    @property
    def takes_path(self) -> bool:
        return re.search("FILE|DIR|FOLDER|IMAGE|MAIL|SOCKET|DESTINATION", self.value) is not None

    @property
    def choices(self) -> list[str]:
        return self.value[1:-1].split("|") if re.fullmatch(r"<[a-z0-9|]+>", self.value) else []


@dataclass
class Paragraph:
    """Prose or a list, never both."""

    heading: str
    prose: list[str]
    entries: list[Entry]


@dataclass
class Command:
    words: list[str]
    synopsis: list[str]
    paragraphs: list[Paragraph]
    subcommands: list[Command] = field(default_factory=list)

    @property
    def name(self) -> str:
        return " ".join(self.words)

    @property
    def link(self) -> str | None:
        """The other name that it runs under, as hato-fetch."""
        program = self.synopsis[0].split()[0] if self.synopsis else self.words[0]
        return None if program == self.words[0] else program

    @property
    def summary(self) -> str:
        opening = next(paragraph.prose[0] for paragraph in self.paragraphs if paragraph.prose)
        return re.split(r"[.:](?: |$)", opening.removeprefix("Hato: "))[0]

    @property
    def entries(self) -> list[Entry]:
        return [entry for paragraph in self.paragraphs for entry in paragraph.entries]

    @property
    def options(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.spellings]

    @property
    def verbs(self) -> dict[str, str]:
        """What may come as its first operand, each with its meaning."""
        if self.subcommands:
            return {subcommand.words[-1]: subcommand.summary for subcommand in self.subcommands}
        return {verb[1]: entry.meaning for entry in self.entries if (verb := VERB.fullmatch(entry.term))}

    def with_descendants(self) -> Iterator[Command]:
        yield self
        for subcommand in self.subcommands:
            yield from subcommand.with_descendants()


def read_command(binary: str, words: list[str]) -> Command:
    text = subprocess.run(
        [binary, *words[1:], "--help"], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, encoding="utf-8", check=True
    ).stdout
    command = Command(words, [], [])
    for block in re.split(r"\n\s*\n", text.strip()):
        add_block(command, block.splitlines())

    # A subcommand has a help of its own if the list spells it out in full, as "hato filter test".
    for entry in command.entries:
        for word in re.findall(rf"(?:^|, ){command.name} ([a-z][a-z-]*)(?![a-z:-])", entry.term):
            command.subcommands.append(read_command(binary, [*words, word]))
    return command


def add_block(command: Command, lines: list[str]) -> None:
    if lines[0].startswith("Usage: "):
        lines = ["Usage:", lines[0].removeprefix("Usage: "), *lines[1:]]
    heading = lines.pop(0).rstrip(":") if HEADING.fullmatch(lines[0]) else ""
    stripped = [line.strip() for line in lines]
    if any(GAP.fullmatch(line) for line in stripped) or all(
            OPTION.fullmatch(line.strip()) for line in lines if not line.startswith("   ") or line == lines[0]):
        command.paragraphs.append(Paragraph(heading, [], read_entries(lines)))
    elif heading == "Usage":
        command.synopsis += stripped
    else:
        command.paragraphs.append(Paragraph(heading, stripped, []))


def read_entries(lines: list[str]) -> list[Entry]:
    entries: list[Entry] = []
    for line in lines:
        text = line.strip()
        if entries and line.startswith("   "):
            entries[-1].meaning = f"{entries[-1].meaning} {text}".strip()
        elif option := OPTION.fullmatch(text):
            spellings = option["names"].split(", ")
            entries.append(Entry(option["term"], option["meaning"] or "", spellings, option["value"] or ""))
        elif columns := GAP.fullmatch(text):
            entries.append(Entry(columns[1], columns[2]))
        else:
            entries.append(Entry(text, ""))
    return entries
