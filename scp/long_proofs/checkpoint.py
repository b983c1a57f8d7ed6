"""A checkpoint's folder, and the one file in it.

The file has two lines of JSON. The first gives the version and a digest of the second.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from scp.errors import InputError
from scp.instance import Instance, distinct_columns
from scp.library.fingerprint import fingerprint
from scp.long_proofs.encoding import decoded_columns, decoded_proof, encoded
from scp.solvers.proofs.ledger import SavedProof
from scp.solvers.toolkit.arrays import Array
from scp.support.files import check_writable, replacing
from scp.support.locking import has_locks, sole_user

FILE_NAME = "proof.checkpoint"
VERSION = 1
_FORMAT = "scpbench checkpoint"


class Standing(NamedTuple):
    """How far the runs so far have got."""

    seconds: float
    cover: Array | None
    bound: Fraction | float | None
    is_finished: bool
    components: dict[str, SavedProof]


class Checkpoint:
    def __init__(self, folder: Path, instance: Instance) -> None:
        self.folder, self._file = folder, folder / FILE_NAME
        self._instance, self._fingerprint = instance, fingerprint(instance)

    def write(self, standing: Standing) -> None:
        content = {"instance": self._fingerprint, **standing._asdict()}
        body = json.dumps(content, default=encoded).encode() + b"\n"
        head = {"format": _FORMAT, "version": VERSION, "sha256": hashlib.sha256(body).hexdigest()}
        with replacing(self._file) as file:
            file.writelines([json.dumps(head).encode(), b"\n", body])

    def read(self) -> Standing | None:
        if not self._file.exists():
            return None
        try:
            return self._parse(self._file.read_bytes())
        except OSError as error:
            raise InputError(f"cannot read {self._file}: {error.strerror}") from None
        except _Refusal as refusal:
            raise InputError(f"the checkpoint in {self.folder} {refusal}") from None
        except (ValueError, TypeError, LookupError, AttributeError):
            raise InputError(f"{self._file} is damaged; delete it to start again") from None

    def _parse(self, data: bytes) -> Standing:
        first_line, _, body = data.partition(b"\n")
        head = json.loads(first_line)
        if head["format"] == _FORMAT and head["version"] > VERSION:
            raise _Refusal("is from a newer release of scpbench; upgrade to resume it")
        digest = hashlib.sha256(body).hexdigest()
        if head != {"format": _FORMAT, "version": VERSION, "sha256": digest}:
            raise ValueError
        content, instance = json.loads(body), self._instance
        if content["instance"] != self._fingerprint:
            raise _Refusal(
                "is of another instance or goal; give the file and options that made it, "
                "or choose another folder"
            )
        cover, bound = decoded_columns(content["cover"]), content["bound"]
        if cover is not None and instance.goal.fault(instance, distinct_columns(instance, cover)):
            raise ValueError
        components = {key: decoded_proof(one) for key, one in content["components"].items()}
        bound = Fraction(bound) if isinstance(bound, str) else bound
        return Standing(content["seconds"], cover, bound, content["is_finished"], components)


class _Refusal(Exception):
    """Why a sound checkpoint is of no use."""


@contextmanager
def held_checkpoint(folder: Path, instance: Instance) -> Iterator[Checkpoint]:
    """Make the folder if need be, and keep other processes out of it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot make the folder {folder}: {reason}") from None
    file = folder / FILE_NAME
    taken = f"another proof is running in {folder}; wait for it, or choose another --checkpoint"
    check_writable(file)
    with sole_user(folder, has_locks(file), taken):
        for draft in folder.glob(f".{FILE_NAME}.*.part"):  # left by a kill during a save
            draft.unlink(missing_ok=True)
        yield Checkpoint(folder, instance)
