"""Signs of the problems that look like set covering and are not, and of a right-hand side."""

import re
from collections.abc import Hashable, Sequence

from scp.errors import InputError
from scp.inputs.messages import quoted

MULTICOVER = "this is multicover, in which an element needs several sets, and is not solved here"
PARTITIONING = "this is set partitioning, in which sets may not overlap, and is not solved here"
PACKING = "this is set packing, which takes as many disjoint sets as it can, and is not solved here"
BUDGETED = "this is budgeted coverage, which covers the most within a limit, and is not solved here"

_RIGHT_SIDE = re.compile(
    r"(?:(?:min(?:imum)?|times|total|number|no|sets?|cover(?:age|s)?) )*"
    r"(?:required|requirements?|req(?: ?d)?|demands?|needs?|needed|r ?h ?s|right(?: hand)? side"
    r"|at least)(?: (?:cover(?:age|s)?|sets?|count|times|values?|b|1))?"
    r"|min(?:imum)? cover(?:age|s)?|(?:>=|=>|≥|⩾) ?(?:1|b|rhs)?"
)
_PERHAPS_RIGHT_SIDE = re.compile(
    r"min(?:imum)?|(?:must |to )?(?:be )?cover(?:ed|age)?|constraints?|target|goal|quota|limit"
    r"|threshold|(?:lower )?bound|lb"
)
_SENSES = {">=": None, "=>": None, "≥": None, "⩾": None, "=": PARTITIONING, "==": PARTITIONING}
_SENSES |= {"<=": PACKING, "=<": PACKING, "≤": PACKING}
_BUDGET = re.compile(r"budget|k|max(?:imum)? (?:sets|cost)")


def is_right_side(title: str) -> bool:
    """Whether a title, such as ``Required`` or ``RHS``, says how often to cover an element."""
    return len(title) < 60 and _RIGHT_SIDE.fullmatch(_words(title)) is not None


def may_be_right_side(title: str, titles: Sequence[Hashable]) -> bool:
    """Whether a title fits a right-hand side as well as a set. ``b`` does, as in Ax >= b."""
    if title == "b":
        return "a" not in titles and "c" not in titles
    return _PERHAPS_RIGHT_SIDE.fullmatch(_words(title)) is not None and "max" not in titles


def is_budget(title: str) -> bool:
    return _BUDGET.fullmatch(_words(title)) is not None


def is_sense(cell: str) -> bool:
    return cell in _SENSES


def check_sense(cell: str) -> None:
    """Refuse a row's sign, unless it is "at least"."""
    if problem := _SENSES[cell]:
        raise InputError(f"a row's sign is {quoted(cell)}; {problem}")


def check_right_side(title: str, shown: str, value: float | None) -> None:
    """Refuse a right-hand side other than 1. ``value`` is None for what is no number."""
    if value is not None and value > 1:
        raise InputError(f"{quoted(title)} asks for {shown}; {MULTICOVER}")
    if value != 1:
        cause = f"{quoted(title)} seems to be the right-hand side, but holds {quoted(shown)}, not 1"
        advice = "remove the elements that need no cover, or rename it if it is a set"
        raise InputError(f"{cause}; {advice}")


def _words(title: str) -> str:
    title = re.sub(r"\s*[(\[].*[)\]]$", "", title[:200].lower())
    return " ".join(re.sub(r"[-_.:'?#]", " ", title).split())
