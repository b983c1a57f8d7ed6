import signal

import pytest
from hypothesis import HealthCheck, settings

import scp
from scp.support.jit.batches import kernels_in
from scp.support.jit.loading import compile_ahead

pytest_plugins = ["tests.harness.fixtures"]

# No deadline: the first example pays for loading kernels.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Compile on all cores at once, so that no test's output tells of compiling."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would ignore it
    if not hasattr(config, "workerinput"):
        compile_ahead(kernels_in(["scp"]))


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text or bytes from a file whose name tells nothing."""
    path = tmp_path_factory.mktemp("formats") / "given"

    def read(content, format=None, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return scp.read(path, format, **options)

    return read


@pytest.fixture(scope="session")
def refusal(read):
    """The message for a file that must be refused, after the file's name."""

    def refusal(content, format=None, **options):
        with pytest.raises(scp.InputError) as caught:
            read(content, format, **options)
        file, _, message = str(caught.value).partition(": ")
        assert file.endswith("given")
        return message

    return refusal


@pytest.fixture(scope="session")
def sets_of():
    """An instance as {set: (cost, elements)}."""

    def sets_of(instance):
        rows = instance.row_labels or range(1, instance.n_rows + 1)
        names = instance.column_labels or range(1, instance.n_columns + 1)
        return {
            name: (instance.costs[column], {rows[row] for row in instance.column(column)})
            for column, name in enumerate(names)
        }

    return sets_of
