"""MPS and LP text through HiGHS's reader. What it skips with a warning, we refuse."""

import io
import pickle
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from scp.errors import InputError
from scp.formats.models.model import Model
from scp.inputs.limits import MAX_NAMES, MIB, check_limit
from scp.support.wording import printable

_SCRIPT = Path(__file__).with_name("highs_process.py")
_MAX_WORDS = {"lp": 40_000_000, "mps": 80_000_000}
_MAX_SIGNS = 8_000_000
_SPACES_FOR_SIGNS = bytes.maketrans(b"+-:<=>", b"      ")
_BASE_SECONDS = 30
_SECONDS_PER_BYTE = 2e-6

_COMPLAINT = re.compile(
    r"^(WARNING|ERROR): +(.*(?:\n(?: +(?:-->|\||=)| *\d+ \|).*)*)", re.MULTILINE
)
_HARMLESS = re.compile(r"with spaces|coefficients are summed|inconsistent bounds|No objective row")


def check_model_size(data: bytes, format: str) -> None:
    """HiGHS needs memory for each word, and much more for each row and name. Count them first."""
    if len(data) <= 4 * MAX_NAMES:  # too short to cross a limit
        return
    from scp.formats.text.name_table import NameTable

    if format == "lp":
        signs = sum(map(data.count, b"<=>")) - sum(map(data.count, (b"<=", b">=", b"=<", b"=>")))
        check_limit(signs, _MAX_SIGNS, "rows and bounds for lp")
    table, words = NameTable(len(data) + 1), 0
    for start in range(0, len(data), MIB):
        # A word that is cut in two here only counts twice.
        block = data[start : start + MIB]
        block = block.translate(_SPACES_FOR_SIGNS) if format == "lp" else block
        words += len(table.add_lines(block, None)[0])
        check_limit(words, _MAX_WORDS[format], f"names and numbers for {format}")
        check_limit(table.count, MAX_NAMES, f"different names and numbers for {format}")


def read_model(data: bytes, format: str, restore: Callable[[str], str] = str) -> Model:
    """``restore`` turns names, and messages that hold them, back into the user's spelling."""
    with tempfile.TemporaryDirectory(prefix="scpbench-") as folder:
        path = Path(folder, f"model.{format}")  # HiGHS goes by the suffix
        path.write_bytes(data)
        has_ended = _run(path, _BASE_SECONDS + _SECONDS_PER_BYTE * len(data))
        log, arrays = Path(f"{path}.log"), Path(f"{path}.pickle")
        text = log.read_text("utf-8", errors="replace") if log.exists() else ""
        complaints = [complaint for _, complaint in _COMPLAINT.findall(text)]
        serious = [complaint for complaint in complaints if not _HARMLESS.search(complaint)]
        if serious or not (has_ended and arrays.exists()):
            # An unknown row looks to HiGHS like a name with spaces, and only that names it.
            clues = [*(c for c in complaints if "interprets" in c and "not in ROWS" not in text)][
                :1
            ] + serious[:1]
            causes = (_one_line(clue, data, restore) for clue in clues)
            cause = "; ".join(causes).replace(str(path), "it")
            raise InputError(cause or f"HiGHS's reader failed on it as {format.upper()}")
        fields = pickle.loads(arrays.read_bytes())
    for names in ("row_names", "column_names"):
        fields[names] = [restore(name) for name in fields[names]]
    return Model(**fields, is_fixed_mps="fixed format" in text)


def _run(path: Path, seconds: float) -> bool:
    # -P: the script's neighbours must not shadow other modules.
    command = [sys.executable, "-P", str(_SCRIPT), str(path)]
    try:
        process = subprocess.run(command, input=b"", capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        raise InputError(f"HiGHS's reader did not finish in {seconds:.0f} s") from None
    return process.returncode == 0


def _one_line(complaint: str, data: bytes, restore: Callable[[str], str]) -> str:
    """Fold HiGHS's drawing of the faulty line into a sentence."""
    cause = restore(complaint.partition("\n")[0].strip())
    if cause.endswith(": ignored") or cause.endswith(" is ignored"):
        cause = cause.removesuffix(": ignored").replace(" is ignored", " cannot be read")
    if source := re.search(r"^ *(\d+) \|(.*)", complaint, re.MULTILINE):
        # HiGHS cuts a long line short, perhaps within an escaped name.
        line = b"".join(islice(io.BytesIO(data), int(source[1]) - 1, int(source[1])))
        shown = restore(line[:1000].decode(errors="replace")).strip()
        cause = f"line {source[1]}: {cause}, in `{shown[:80]}{'...' * (len(shown) > 80)}`"
    if advice := re.search(r"= help: (.*)", complaint):
        cause += f"; {restore(advice[1].strip())}"
    return printable(cause[:400])
