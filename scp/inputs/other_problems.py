"""Signs of the problems that look like set covering and are not, and of a right-hand side."""

import re
from collections.abc import Hashable, Sequence

from scp.errors import InputError
from scp.inputs.messages import quoted

PARTITIONING = "this is set partitioning, in which sets may not overlap, and is not solved here"
PACKING = "this is set packing, which takes as many disjoint sets as it can, and is not solved here"
AMOUNTS = "sets that give amounts towards a target are not solved here"
CAPACITIES = "sets with capacities are not solved here"
CONFLICTS = "conflicts between sets are not solved here"
BUDGET_ADVICE = "to cover the most within a limit, leave it out and give --budget"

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
_CAPACITY = re.compile(r"(?:\w+ )?capacit(?:y|ies)")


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


def is_capacity(title: str) -> bool:
    return _CAPACITY.fullmatch(_words(title)) is not None


def is_sense(cell: str) -> bool:
    return cell in _SENSES


def check_sense(cell: str) -> None:
    """Refuse a row's sign, unless it is "at least"."""
    if problem := _SENSES[cell]:
        raise InputError(f"a row's sign is {quoted(cell)}; {problem}")


def _words(title: str) -> str:
    title = re.sub(r"\s*[(\[].*[)\]]$", "", title[:200].lower())
    return " ".join(re.sub(r"[-_.:'?#]", " ", title).split())
