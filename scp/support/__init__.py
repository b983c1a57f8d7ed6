"""What every other package may use: files, compilation, source digests and wording."""
