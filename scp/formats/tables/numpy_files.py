"""NumPy's ``.npy`` and ``.npz``, and SciPy's sparse ``.npz``. Nothing is ever unpickled."""

import io
import math
import warnings
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.formats.interface import Content, Fit, Format, signed
from scp.formats.tables.matrices import ARRAY_OPTIONS, read_matrix
from scp.formats.text.unpacking import is_numpy_archive, opened_zip, zip_member_names
from scp.inputs.incidence import Incidence
from scp.inputs.limits import MAX_BYTES, MAX_LISTED_ENTRIES, MIB, check_limit
from scp.inputs.messages import quoted
from scp.instance import check_size

_MAX_NPZ_BYTES = 512 * MIB
_MOST_ARRAYS = 16
_COST_NAMES = ("costs", "cost", "c", "weights", "weight", "w")
_SPARSE_PARTS = {"format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets"}


def _fit_npy(content: Content) -> Fit:
    return signed(content.data.startswith(b"\x93NUMPY"), "it does not start as NumPy's files do")


def _fit_npz(content: Content) -> Fit:
    is_ours = is_numpy_archive(zip_member_names(content.data))
    return signed(is_ours, "it is not a zip archive of NumPy's arrays")


def _read_npy(content: Content) -> Incidence:
    return read_matrix(_array(content.data), None, content)


def _read_npz(content: Content) -> Incidence:
    with opened_zip(content.data) as archive:
        members = archive.infolist()
        check_limit(len(members), _MOST_ARRAYS, "arrays")
        size = sum(member.file_size for member in members)
        check_limit(size, _MAX_NPZ_BYTES, "bytes for npz, unpacked")
        arrays = {m.filename.removesuffix(".npy"): _array(_bytes(archive, m)) for m in members}
    cost_names = [name for name in arrays if name.lower() in _COST_NAMES and arrays[name].ndim == 1]
    costs = arrays.pop(cost_names[0]) if cost_names else None
    if {"format", "shape", "data"} <= arrays.keys() <= {*_SPARSE_PARTS, "_is_array"}:
        return read_matrix(_sparse_matrix(arrays), costs, content)
    if len(arrays) != 1:
        names = ", ".join(map(quoted, arrays)) or "no matrix"
        raise InputError(f"it holds {names}; save one matrix, and perhaps an array named costs")
    return read_matrix(next(iter(arrays.values())), costs, content)


def _bytes(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size + 1)  # with no size, a false one would not bind it


def _array(data: bytes) -> NDArray[Any]:
    """A view of the file's bytes, so that a header's promise allocates nothing."""
    file, layout = io.BytesIO(data), np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            is_first = layout.read_magic(file)[0] == 1
            reader = layout.read_array_header_1_0 if is_first else layout.read_array_header_2_0
            shape, is_fortran, dtype = reader(file)
    except Exception as error:  # NumPy passes on whatever Python's own parser raises
        raise InputError(f"the array's header is damaged ({str(error)[:80]})") from None
    if dtype.hasobject:
        raise InputError("it holds pickled Python objects, which are never loaded; save numbers")
    count = math.prod(shape)
    if min(shape, default=0) < 0 or count * dtype.itemsize != len(data) - file.tell():
        raise InputError(f"it is cut short or damaged: its size does not fit the shape {shape}")
    try:
        values = np.frombuffer(data, dtype, count, file.tell())
        return values.reshape(shape, order="F" if is_fortran else "C")
    except (ValueError, OverflowError) as error:
        raise InputError(f"the array is damaged ({error})") from None


def _sparse_matrix(arrays: dict[str, NDArray[Any]]) -> Any:
    from scipy import sparse

    try:
        kind = arrays["format"].item()
        kind = kind.decode() if isinstance(kind, bytes) else kind
        height, width = map(int, arrays["shape"])
        check_size(height, width)
        values = arrays["data"]
        check_limit(values.size, MAX_LISTED_ENTRIES // 2, "stored values")
        if any(arrays[name].dtype.kind not in "iub" for name in arrays.keys() - {"format", "data"}):
            raise ValueError("its indices are not whole numbers")
        if kind in ("csr", "csc", "bsr"):
            parts: Any = values, arrays["indices"], arrays["indptr"]
        elif kind == "dia":
            parts = values, arrays["offsets"]
        elif kind == "coo":
            parts = (
                values,
                arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"]),
            )
        else:
            raise ValueError(f"its format is {quoted(kind)}")
        return getattr(sparse, f"{kind}_array")(parts, shape=(height, width))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, ZeroDivisionError) as error:
        raise InputError(f"the sparse matrix is malformed: {error}") from None


NPY = Format("npy", _fit_npy, _read_npy, MAX_BYTES, options=ARRAY_OPTIONS, is_binary=True)
NPZ = Format("npz", _fit_npz, _read_npz, _MAX_NPZ_BYTES, options=ARRAY_OPTIONS, is_binary=True)
