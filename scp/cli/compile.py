"""``scpbench compile``: fill the cache of kernels."""


def command() -> None:
    """Compile every kernel now, so that no later command has to."""
    from scp.errors import InputError
    from scp.support.jit import cache
    from scp.support.jit.batches import kernels_in
    from scp.support.jit.loading import compile_ahead
    from scp.support.wording import counted

    kernels = kernels_in(["scp"])
    compiled = compile_ahead(kernels) if cache.is_writable() else None
    if compiled is None or cache.unsaved:
        raise InputError(
            f"the kernels cannot be kept in {cache.folder()}; "
            "set SCPBENCH_CACHE to a folder that can be written and has room"
        )
    print(f"{counted(len(kernels), 'kernel')} in {cache.folder()}, {compiled} compiled now")
