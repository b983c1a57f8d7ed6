"""Integer programs in LP and MPS files."""
