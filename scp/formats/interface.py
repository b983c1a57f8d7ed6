"""What a file format is: a test of whether a file fits it, a reader, and perhaps a writer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from scp.formats.text.tokens import Tokens
from scp.inputs.cells import Grid
from scp.inputs.incidence import Incidence
from scp.inputs.options import ReadingOptions
from scp.instance import Instance
from scp.instance.conditions import PosedInstance

if TYPE_CHECKING:
    from scp.inputs.tables.points import Points

SAMPLE_BYTES = 2**16


@dataclass(frozen=True, eq=False)
class Content:
    """An unpacked file, as UTF-8 unless its format is binary, and how the user wants it read."""

    data: bytes
    options: ReadingOptions
    sites: "Points | None" = None
    """What the file that ``options.sites`` names holds."""

    @cached_property
    def tokens(self) -> Tokens:
        """Its numbers, parsed once for all the formats that try it."""
        return Tokens(self.data)

    @cached_property
    def tokens_by_line(self) -> Tokens:
        return Tokens(self.data, by_line=True)

    @cached_property
    def sample_lines(self) -> list[bytes]:
        """Its first lines that are not blank."""
        lines = self.data[:SAMPLE_BYTES].splitlines()
        is_cut = len(self.data) > SAMPLE_BYTES and len(lines) > 1
        return [line for line in lines[: len(lines) - is_cut] if line.strip()]


class Evidence(IntEnum):
    """How strongly a file's looks speak for a format."""

    NONE = 0
    ON_REQUEST = 1
    """It could be, but so could much else. A refusal suggests the format."""
    WEAK = 2
    """Tried when no format with stronger evidence reads the file."""
    STRONG = 3
    SIGNATURE = 4
    """The file says so itself, and no other format is tried."""


class Fit(NamedTuple):
    evidence: Evidence
    reason: str = ""
    """For ``NONE``, why not. For ``ON_REQUEST``, the advice to give."""
    trial: ReadingOptions | None = None
    """Options with which the format must read the file, or the advice is not given."""


def signed(has_signature: object, otherwise: str) -> Fit:
    """The fit of a format that is told by its signature alone."""
    return Fit(Evidence.SIGNATURE) if has_signature else Fit(Evidence.NONE, otherwise)


@dataclass(frozen=True)
class Format:
    name: str
    fit: Callable[[Content], Fit]
    """Judge a file, or only its start, by its looks."""
    read: Callable[[Content], Incidence | Instance | PosedInstance]
    max_bytes: int
    """The largest unpacked file that ``read`` can hold in memory."""
    write: Callable[..., Iterator[str]] | None = None
    options: tuple[str, ...] = ()
    """The reading options that ``read`` obeys. If ``transpose`` is not one, it is done after."""
    check_start: Callable[[Content], object] | None = None
    """Refuse a file from its first lines alone, if they promise more than the limits allow."""
    doubt: Callable[[Content], str | None] | None = None
    """What else a file that reads may mean. With a doubt, the user must name the format."""
    is_binary: bool = False
    grid: Callable[[Content], Grid] | None = None
    """The file's cells, for a format that can hold the candidate sites."""
    holds_goals: bool = False
    """Whether ``write`` keeps every goal, with its required sets."""
