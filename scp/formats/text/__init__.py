"""What the text formats share: unpacking, encodings, and lines of numbers, names or cells."""
