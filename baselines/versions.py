"""The version of an adapter: that of the packages under it, and a digest of its own source."""

from importlib.metadata import PackageNotFoundError, version

from scp.errors import InputError
from scp.support.digests import source_digest


def adapter_version(adapter: object, *packages: str) -> str:
    try:
        found = ", ".join(f"{package} {version(package)}" for package in packages)
    except PackageNotFoundError as error:
        raise InputError(
            f"this solver needs {error.name}, which comes with the extra 'peers': "
            "pip install 'scpbench[peers]'"
        ) from None
    return f"{found}, adapter {source_digest(type(adapter).__module__)}"
