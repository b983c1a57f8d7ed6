"""The manual's pages, their fenced blocks, and the files that they tell a reader to save."""

import re
import shlex

from tests.helpers import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def section(page, heading):
    """The text under a second-level heading."""
    return text_of(page).split(f"\n## {heading}\n")[1].partition("\n## ")[0]


def blocks(text, *languages):
    """The content of each fenced block in one of these languages, in order."""
    fences = re.findall(r"^```(\w*)\n(.*?)^```$", text, re.M | re.S)
    return [content for language, content in fences if language in languages]


def commands_in(text):
    """The arguments of each `scpbench` command in the shell blocks, and the output shown for it."""
    for block in blocks(text, "sh", "console"):
        shown = block.splitlines()[1:] if block.startswith("$ ") else []
        for found in re.findall(r"(?m)(?:^|^\$ |&& )scpbench (.*?)(?= &&| [|<>] |$)", block):
            yield shlex.split(found, comments=True), shown


def save_files(text, folder):
    """Write each block that follows a file's name and a colon, as a reader would."""
    for name, content in re.findall(r"(?ms)`([\w./]*\.\w+)`:\n\n```\w+\n(.*?)^```$", text):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, "utf-8")
