"""A campaign's figures: means, intervals and tests. Nothing here words or draws them."""
