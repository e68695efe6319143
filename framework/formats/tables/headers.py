"""Finds a table's header row, and what each of its columns may mean."""

import enum
import functools
import re
import shlex
import unicodedata
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from antloom.errors import InputError, suggestion
from antloom.formats.tables.roles import LOAD_ROLES, OTHER_TOPICS, Content, Roles
from antloom.text.grid import TITLE_ROWS, Grid, Record, cell_text, loose_key
from antloom.text.units import unit_named

# At the end of a heading, these more often mean something else than a unit.
_NO_UNITS = ("days", "pc", "box", "pallet", "cum")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[a-z]{2})(?=\d)")
_CUBIC = re.compile(r"\b(ft|in|yd|cm|dm) 3\b")
_MOST_WORDS = 6  # more make a sentence, not a heading


class Match(enum.IntEnum):
    """How a heading names a role. Of two columns, that with the lower value takes it."""

    CHOSEN = enum.auto()
    SPELLING = enum.auto()
    PATTERN = enum.auto()
    VAGUE_SPELLING = enum.auto()
    VAGUE_PATTERN = enum.auto()
    NONE = enum.auto()

    @property
    def is_guess(self) -> bool:
        return self in (Match.PATTERN, Match.VAGUE_PATTERN)


class Column(NamedTuple):
    """`role` is "" for a heading that is not known."""

    position: int
    heading: str
    role: str
    match: Match
    unit: str

    @property
    def data_name(self) -> str:
        """The name by which a plugin may claim the column."""
        return re.sub(r"[\s-]+", "_", self.heading.lower())


class Header(NamedTuple):
    """A row's place in a table, the roles that it names, and how many of those are no guess."""

    place: int
    roles: frozenset[str]
    spelt_out: int

    @property
    def merit(self) -> tuple[int, int]:
        return len(self.roles), self.spelt_out


class Headings:
    """Reads headings as the roles of one kind of table.

    `chosen` is the user's heading for a role. An empty one leaves the role without a column. In
    `--column`, a role of this table begins with the `prefix`. A heading with one of the
    `other_topics` for a kind of content fits no pattern.
    """

    def __init__(
        self,
        roles: Roles,
        chosen: Mapping[str, str],
        *,
        prefix: str = "",
        other_topics: Mapping[Content, set[str]] = OTHER_TOPICS,
    ) -> None:
        self.roles, self.chosen, self.prefix, self._other_topics = (
            roles,
            chosen,
            prefix,
            other_topics,
        )
        self._role_of: dict[str, str] = {}
        for role, heading in chosen.items():
            if role not in roles:
                advice = suggestion(prefix + role, [prefix + name for name in roles])
                raise InputError(f"--column: there is no role {prefix + role!r}. {advice}")
            for one in filter(None, [heading, *self.parts(role)]):
                if (other := self._role_of.setdefault(loose_key(one), role)) != role:
                    raise InputError(f"--column: {one!r} cannot be both {other} and {role}.")
        self._spellings = {
            spelling: (name, match)
            for name, role in roles.items()
            for match, listed in (
                (Match.SPELLING, role.spellings),
                (Match.VAGUE_SPELLING, role.vague_spellings),
            )
            for spelling in listed.split()
        }
        self._patterns = [
            (name, match, [set(group.split("|")) for group in pattern.split()])
            for match in (Match.PATTERN, Match.VAGUE_PATTERN)
            for name, role in roles.items()
            for pattern in (role.patterns if match is Match.PATTERN else role.vague_patterns)
        ]

    def flag(self, role: str, column: Column | None = None) -> str:
        """The flag that gives a role to a column, or to none, as it is typed into a shell."""
        return "--column " + shlex.quote(f"{self.prefix}{role}={column.heading if column else ''}")

    def parts(self, role: str) -> list[str]:
        """The headings chosen for a role: several for loads, as in "Weight+Volume"."""
        return self.chosen[role].split("+") if role in LOAD_ROLES else [self.chosen[role]]

    def find_header(self, grid: Grid) -> Header:
        """The row that names the most roles."""
        headers = [Header(0, frozenset(), 0)]
        for place, row in enumerate(grid.rows[:TITLE_ROWS]):
            known = [readings[0] for readings in self.columns(row) if readings[0].role]
            spelt_out = sum(not column.match.is_guess for column in known)
            headers.append(Header(place, frozenset(column.role for column in known), spelt_out))
        return max(headers, key=lambda header: header.merit)

    def columns(self, header: Record) -> Iterator[list[Column]]:
        """The readings of each heading, likeliest first. The last one has no role."""
        for position, cell in enumerate(header.cells):
            if heading := cell_text(cell):
                readings = [*self._readings(heading), ("", Match.NONE, "")]
                yield [Column(position, heading, *reading) for reading in readings]

    def _readings(self, heading: str) -> Iterator[tuple[str, Match, str]]:
        words, stem, unit = _parts(heading[:200])
        if self._role_of and (role := self._role_of.get(loose_key(heading))):
            yield role, Match.CHOSEN, unit
            return
        for spelling, its_unit in (("".join(words), ""), ("".join(stem), unit)):
            if known := self._spellings.get(spelling):
                if known[0] in self.chosen:
                    return
                yield *known, its_unit
                break
        # In "time to unload" the preposition ends no window.
        inner = {"to", "from", "by"} - {*stem[:1], *stem[-1:]}
        present = {*stem, unit} - inner
        for role, match, groups in self._patterns if len(stem) <= _MOST_WORDS else ():
            is_free = role not in self.chosen and _has_each(present, groups)
            if is_free and present.isdisjoint(self._other_topics.get(self.roles[role].content, ())):
                yield role, match, unit


def words_of(heading: str) -> list[str]:
    """In lower case and without accents; camelCase is parted too."""
    plain = unicodedata.normalize("NFKD", heading[:200])
    plain = "".join(char for char in plain if not unicodedata.combining(char))
    words = " ".join(re.findall(r"[^\W_]+", _CAMEL_HUMP.sub(" ", plain).casefold()))
    return _CUBIC.sub(r"\g<1>3", words).split()


@functools.lru_cache(maxsize=4096)
def _parts(heading: str) -> tuple[list[str], list[str], str]:
    """All of a heading's words, those before its unit, and the unit."""
    words = words_of(heading)
    if bracketed := re.fullmatch(r"([^(\[]*)[(\[](.*)[)\]]\W*", heading, re.DOTALL):
        unit = bracketed[2].casefold().strip(" .").removeprefix("in ")
        return words, words_of(bracketed[1]), unit
    last = words[-1] if words else ""
    if last in ("deg", "units", "hhmm") or (unit_named(last) and last not in _NO_UNITS):
        return words, words[:-2] if words[-2:-1] == ["in"] else words[:-1], words[-1]
    # As in "minutes at stop". A "min" in front is a minimum.
    return words, words, words[0] if words and words[0] in ("seconds", "minutes", "hours") else ""


def _has_each(words: set[str], groups: list[set[str]]) -> bool:
    """Whether each group has a word, and no one word stands for all."""
    if any(words.isdisjoint(group) for group in groups):
        return False
    return len(words & set().union(*groups)) >= len(groups)
