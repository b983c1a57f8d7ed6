"""The pages' templates, in which all text is escaped."""

import re

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from scp.support.wording import printable


def template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("scp.report.renderers", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters["breakable"] = _breakable
    environment.filters["whole_names"] = _whole_names
    return environment.get_template(name)


def _whole_names(sentence: str) -> Markup:
    """Keep a name such as grasp-dual on one line, where it fits on one."""
    whole = Markup('<span class="whole">{}</span>')
    words = printable(sentence).split(" ")
    return Markup(" ").join(
        whole.format(_breakable(word)) if re.search("[-:].", word) else word for word in words
    )


def _breakable(name: str) -> Markup:
    """Let a SPEC wrap between its settings, so that more solvers fit side by side."""
    return Markup("<wbr>").join(re.split("(?<=[:,])", printable(name)))
