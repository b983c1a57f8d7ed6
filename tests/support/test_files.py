import os

import pytest

import scp
from scp import InputError
from scp.support.files import check_writable, replacing


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "a"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_links_and_permissions_stay(tmp_path):
    path, link = tmp_path / "a", tmp_path / "link"
    path.touch(mode=0o600)
    link.symlink_to(path)
    with replacing(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )


def test_a_pipe_is_written_to(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    reader = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    with replacing(path) as file:
        file.write(b"new")
    assert (os.read(reader, 9), path.is_fifo()) == (b"new", True)
    os.close(reader)


def test_checking_names_the_cause_and_leaves_nothing(tmp_path):
    check_writable(tmp_path / "a")
    for path, cause in ((tmp_path, "it is a folder"), (tmp_path / "a" / "b", "does not exist")):
        with pytest.raises(InputError, match=cause):
            check_writable(path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("path", [None, 3, "", "a\0.csv"])
def test_what_is_no_path_is_an_input_error(path):
    with pytest.raises(InputError):
        scp.read(path)
    with pytest.raises(InputError):
        scp.write(scp.Instance.from_sets([[1]]), path, "csv")
