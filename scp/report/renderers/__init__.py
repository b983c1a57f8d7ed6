"""The content as a page, Markdown, LaTeX, CSV, or text for a terminal."""
