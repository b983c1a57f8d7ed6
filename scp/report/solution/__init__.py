"""The page for one solution or one curve, with its map."""
