"""Kernels: functions that numba compiles, when a run first calls them.

| Module | Job |
|---|---|
| `kernels` | The decorators, and what happens at a kernel's first call |
| `loading` | Gets the code from the cache, or has it compiled |
| `waiting` | Stops the run's clock and its other threads meanwhile, and tells the user |
| `batches` | Which kernels are compiled together |
| `signatures` | Their argument types, read from their annotations |
| `compilers`, `children`, `compiler` | Dealing a batch out, the child processes, and their work |
| `cache`, `keys` | The compiled code on disk, and the digest under which it is kept |

Defining a kernel does not import numba.
"""

from scp.support.jit.kernels import called, inlined, kernel

__all__ = ["called", "inlined", "kernel"]
