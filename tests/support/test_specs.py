import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scp.running.spec import parse_spec
from scp.support.specs import split_arguments


@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        (r"C:\tools\x.exe {file}", [r"C:\tools\x.exe", "{file}"]),
        (r'"C:\Program Files\x.exe" -v', [r"C:\Program Files\x.exe", "-v"]),
        (r"\\server\share\x.exe bin\model.txt", [r"\\server\share\x.exe", r"bin\model.txt"]),
        (r'x --out=C:\runs\ "D:\a b\" -v', ["x", "--out=C:\\runs\\", "D:\\a b\\", "-v"]),
        (r"./my\ solver it\'s ''", ["./my solver", "it's", ""]),
        (r"C:\\tools\\x.exe \; out\{seed}", [r"C:\tools\x.exe", ";", r"out\{seed}"]),
        (r'sh -c "echo \"a b\""', ["sh", "-c", 'echo "a b"']),
    ],
)
def test_a_command_keeps_its_backslashes(command, arguments):
    assert split_arguments(command) == arguments
    spec = parse_spec(f"program:command={command}")
    assert spec.create().command == tuple(arguments)
    assert parse_spec(str(spec)) == spec


@given(st.lists(st.text("ab C:.\\'\" \t", max_size=6), max_size=4))
def test_the_stored_spelling_of_any_arguments_reads_back(arguments):
    assert split_arguments(shlex.join(arguments)) == arguments


def test_an_open_quotation_is_refused():
    with pytest.raises(ValueError, match="not closed"):
        split_arguments("solver 'a b")
