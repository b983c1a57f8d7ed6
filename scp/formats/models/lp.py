"""The CPLEX LP format, as HiGHS reads it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial

from scp.errors import InputError
from scp.formats.interface import Content, Fit, Format, signed
from scp.formats.models.covering import as_instance
from scp.formats.models.highs_reader import check_model_size, read_model
from scp.formats.models.textbook import textbook
from scp.formats.plain.numeric import lists_from_one
from scp.formats.text.blocks import substituted
from scp.formats.text.storable_names import unused_name
from scp.inputs.limits import MIB
from scp.instance import Instance
from scp.instance.conditions import PosedInstance

_MAX_BYTES = 256 * MIB
_TERMS_PER_LINE = 8
_MAX_NAME = 240
_SPELLINGS = {"≥": ">=", "≤": "<=", "\N{MINUS SIGN}": "-", "\N{NO-BREAK SPACE}": " "}
# HiGHS refuses São and x[King's_Quay], which other tools write. Each such part of a name passes
# through it as _U<number>U_. Brackets after a name are its index, and others a quadratic term.
_INDEX = rb"(?:[^\[\]\s]|\[[^\[\]\s]*+\])*+\]|[^\[\]\n*^]*+\]"
_FOREIGN = re.compile(rb"[\x80-\xff]+|_U|\[(?<=[\w)\]\x80-\xff]\[)(?:%s)" % _INDEX)
_ESCAPED = re.compile(r"_U(\d+)U_|_(?:U\d*U?)?(?=\.\.\.)")
_START = re.compile(
    rb"\s*+(?:\\.*+\s++|/\*(?s:.*?)\*/\s*+)*+(?:min|max)(?:imi[sz]e|imum)?(?:[\s:\\]|\Z)",
    re.IGNORECASE,
)
_BODY = re.compile(
    rb"[<>]=|=[<>]|\n[ \t]*+(?:subject to|s\.?t\.?|end)[ \t\r]*+(?:\n|\Z)", re.IGNORECASE
)
_LAZY = re.compile(rb"^[ \t]*lazy[ \t]+constraints[ \t\r]*$", re.IGNORECASE | re.MULTILINE)
_LP_SOLVE = re.compile(rb"\s*+(?:/\*(?s:.*?)\*/\s*+)*+(?:min|max)\w*+:[^;]*+;", re.IGNORECASE)
_UNSAFE_LETTER = re.compile(r"[^A-Za-z0-9_!\"#$%&(),.?@'`{}|~]")
_UNSAFE_NAME = re.compile(
    r"(?:(?:min|max)(?:imi[sz]e|imum)?|subject|such|to|that|s\.?t\.?|bounds?|bin(?:ary|aries)?"
    r"|gen(?:erals?)?|int(?:egers?)?|semis?|sos|end|free|inf(?:inity)?|nan|lazy|user|)\Z|[\d.]",
    re.IGNORECASE,
)


def _fit(content: Content) -> Fit:
    is_ours = _START.match(content.data) and _BODY.search(content.data)
    return signed(is_ours, "it does not start with Minimize or Maximize, and go on to rows")


def _read(content: Content) -> PosedInstance:
    data = content.data
    check_model_size(data, "lp")
    if not re.search(rb"\b(?:min|max)", data, re.IGNORECASE):
        raise InputError("there is no Minimize or Maximize section, so it is not an LP file")
    if _LP_SOLVE.match(data) and data.rstrip().endswith(b";"):
        raise InputError("this is lp_solve's LP format, not CPLEX's; have lp_solve write it as MPS")
    data = substituted(_LAZY, b"", data)  # a cover must meet lazy rows like any others
    for sign, spelling in _SPELLINGS.items():
        data = data.replace(sign.encode(), spelling.encode())
    numbers: dict[bytes, int] = {}

    def escaped(match: re.Match[bytes]) -> bytes:
        return b"_U%dU_" % numbers.setdefault(match[0], len(numbers))

    data = substituted(_FOREIGN, escaped, data)
    return as_instance(read_model(data, "lp", partial(_unescaped, list(numbers))))


def _write(instance: Instance) -> Iterator[str]:
    model = textbook(instance, "lp", _repair)
    columns = model.columns
    # Every column is in the objective, even at no cost, since that is what fixes their order.
    terms = [f"{cost} {column}" for cost, column in zip(model.objective, columns, strict=True)]
    sense, title = ("Maximize", "value") if model.maximises else ("Minimize", "cost")
    yield f"{sense}\n {unused_name(title, set(model.rows))}: {_sum(terms)}\nSubject To\n"
    nothing = [f"0 {column}" for column in columns[:1]]
    for at, numbers in enumerate(lists_from_one(instance.row_starts, instance.row_columns)):
        left = _sum([columns[number - 1] for number in numbers])
        left = f"{left} - {model.elements[at]}".lstrip() if model.total else left or _sum(nothing)
        yield f" {model.rows[at]}: {left} >= {model.needs[at]}\n"
    if total := model.total:
        pairs = zip(total.coefficients, columns, strict=True)
        left = _sum([f"{factor} {column}" for factor, column in pairs if factor] or nothing)
        yield f" {total.name}: {left} {'<=' if total.is_limit else '>='} {total.side}\n"
    # Some readers let Binary undo a bound.
    required = dict.fromkeys(columns[at] for at in instance.required)
    if required:
        yield "".join(["Bounds\n", *(f" {column} = 1\n" for column in required), "General\n"])
        yield from (f" {column}\n" for column in required)
    yield "Binary\n"
    yield from (f" {column}\n" for column in columns if column not in required)
    yield "End\n"


def _sum(terms: Sequence[str]) -> str:
    starts = range(0, len(terms), _TERMS_PER_LINE)
    return "\n  + ".join(" + ".join(terms[start : start + _TERMS_PER_LINE]) for start in starts)


def _unescaped(parts: list[bytes], text: str) -> str:
    """An escape that HiGHS cut short, before its ``...``, is dropped."""
    if not parts or "_" not in text:
        return text
    return _ESCAPED.sub(lambda match: parts[int(match[1])].decode() if match[1] else "", text)


def _repair(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name)
    name = "".join(letter for letter in letters if not unicodedata.combining(letter))
    name = _UNSAFE_LETTER.sub("_", name)[:_MAX_NAME]
    return f"_{name}" if _UNSAFE_NAME.match(name) else name


FORMAT = Format("lp", _fit, _read, _MAX_BYTES, _write, holds_goals=True)
