"""Plain numbers or names, in the layouts of the public collections."""
