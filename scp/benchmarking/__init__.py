"""``scp.benchmark``: a whole campaign, from its arguments through the harness to the report."""
