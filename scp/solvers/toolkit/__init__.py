"""What the kernels share: matrix views, a heap, random numbers and pacing."""
