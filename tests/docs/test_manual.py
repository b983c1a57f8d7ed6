"""The manual's commands, flags, tables and links, held to the program."""

import inspect
import json
import re
import tomllib
from dataclasses import fields

import pytest

import scp
import scp.report
from scp.cli import run
from scp.cli.main import app
from scp.formats.known_formats import FORMATS
from scp.harness import store, study_files
from scp.harness.metrics import RunRow, SummaryRow
from scp.inputs.options import ReadingOptions
from scp.library.generators import FAMILIES, canonical_spec, usage
from scp.library.sources import InstanceOptions
from scp.running.spec import parse_spec
from tests.docs.pages import PAGES, commands_in, text_of
from tests.helpers import ROOT
from tests.promises.snapshot import command, commands

COMMANDS = commands()
RUN = scp.Run(scp.Instance.from_sets([{1}]), seed=1)
IN_THE_REPOSITORY = ("instances/", "examples/", "benchmarks/")


def table(page, title):
    """The rows of the table whose first column has this title, as lists of cells."""
    rows = re.search(rf"(?m)^\| {title} \|.*\n\|---.*\n((?:\|.*\n)+)", text_of(page))[1]
    return [[cell.strip() for cell in row.split("|")[1:-1]] for row in rows.splitlines()]


def code_in(cell):
    return re.findall(r"`([^`]+)`", cell)


def flags_of(described):
    return {flag for option in described.params for flag in option.opts if flag.startswith("--")}


def public(names):
    return [name for name in names if not name.startswith("_")]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(commands_in(text_of(page)))], ids=lambda page: page.name
)
def test_commands_parse_and_name_things_that_exist(page):
    for (name, *arguments), _ in commands_in(text_of(page)):
        COMMANDS[name].make_context(name, list(arguments))
        for previous, word in zip(["", *arguments], arguments, strict=False):
            if previous in ("--solver", "--exact-solver") and ".py:" not in word:
                parse_spec(word)
            elif word.partition(":")[0] in FAMILIES and "=" in word:
                canonical_spec(word)
            elif word.startswith(IN_THE_REPOSITORY):  # which an install lacks
                assert page.name in ("results.md", "contributing.md"), word
                assert any(ROOT.glob(word)), word


def test_every_flag_that_the_manual_names_exists():
    ours = {"--help"}.union(flags_of(app), *map(flags_of, COMMANDS.values()))
    for page in PAGES:
        assert set(re.findall(r"`(--[a-z][\w-]*)", text_of(page))) <= ours, page.name


def test_every_flag_is_in_the_manual():
    manual = "\n".join(text_of(page) for page in PAGES if page.parent.name == "docs")
    assert set().union(*map(flags_of, COMMANDS.values())) <= set(re.findall(r"--[\w-]+", manual))


@pytest.mark.parametrize("name", ["solve", "info"])
def test_the_tables_have_exactly_the_json_keys(name):
    rows = table("docs/usage.md", "Keys of both") + table("docs/usage.md", f"Keys of `{name}`")
    printed = json.loads(command(name, ROOT / "instances/examples/depots.csv", "--json")[1])
    assert sorted(key for row in rows for key in code_in(row[0])) == sorted(printed)


def test_each_format_is_listed_with_its_size_limit_and_whether_it_is_written():
    units = {"MiB": 2**20, "GiB": 2**30}
    listed = {
        name: (int(size.split()[0]) * units[size.split()[1]], bool(endings))
        for names, _, size, endings in table("docs/formats.md", "Name")
        for name in code_in(names)
    }
    assert listed == {each.name: (each.max_bytes, each.write is not None) for each in FORMATS}


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("plugins", public(dir(RUN))),
        ("plugins", public(dir(scp.Solver))),
        ("report", [field.name for field in fields(RunRow) + fields(SummaryRow)]),
        ("report", scp.report.__all__),
        ("campaigns", [*study_files._STUDY_KEYS, *study_files._SOLVER_KEYS]),
        ("campaigns", study_files.suite_names()),
    ],
)
def test_the_page_names_each(page, names):
    text = text_of(f"docs/{page}.md")
    assert [name for name in names if not re.search(rf"`{re.escape(name)}\b", text)] == []


def test_benchmark_takes_each_option_of_the_command():
    renamed = {"sources": "instances", "solver": "solvers", "exact_solver": "exact_solvers"}
    options = {renamed.get(name, name) for name in inspect.signature(run.command).parameters}
    reading = {field.name for field in fields(InstanceOptions) + fields(ReadingOptions)}
    assert options - reading - set(inspect.signature(scp.benchmark).parameters) == set()


def test_every_generator_is_listed_with_its_keys():
    def keys(spec):
        return re.sub(r"=[^,]*", "", spec)

    listed = re.findall(r"^\| `(\w+:[^`]*)`", text_of("docs/instances.md"), re.M)
    assert set(map(keys, listed)) == {keys(usage(family)) for family in FAMILIES}


def public_objects():
    for module in (scp, scp.report, store):
        yield from ((f"{module.__name__}.{n}", getattr(module, n)) for n in module.__all__)


def test_the_reference_lists_the_public_names():
    listed = re.findall(r"^::: (.*)$", text_of("docs/api.md"), re.M)
    assert sorted(listed) == sorted(name for name, _ in public_objects())


def test_public_functions_document_their_parameters_and_give_an_example():
    lacking = []
    constructors = [(n, f) for n, f in inspect.getmembers(scp.Instance) if n.startswith("from_")]
    for name, function in (*public_objects(), *constructors):
        if inspect.isroutine(function):
            signature = inspect.signature(function)
            wanted = [f"{key}:" for key in signature.parameters if not key.startswith("_")]
            wanted += [
                "Example",
                *["Returns:"] * (signature.return_annotation not in (None, "None")),
            ]
            lacking += [
                (name, text.strip()) for text in wanted if text not in inspect.getdoc(function)
            ]
    assert lacking == []


def test_every_page_is_in_the_sites_menu_and_links_stay_inside_it():
    pages = [page for page in PAGES if page.parent.name == "docs"]
    listed = re.findall(r"([\w-]+\.md)$", text_of("mkdocs.yml"), re.M)
    assert sorted(listed) == sorted(page.name for page in pages)
    assert [page.name for page in pages if "](../" in text_of(page)] == []


@pytest.mark.parametrize("page", ["README.md", "CHANGELOG.md"])
def test_links_from_outside_the_site_lead_somewhere(page):
    for path, anchor in re.findall(r"""(?:\]\(|src=")([^)"#:]+)#?([\w-]*)[)"]""", text_of(page)):
        assert (ROOT / path).exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text_of(path).lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_manual_stays_short():
    pages = [page for page in PAGES if page.parent.name == "docs"]
    assert len(pages) <= 16
    assert sum(len(text_of(page).split()) for page in [*pages, "README.md"]) <= 24_000


def test_the_version_is_the_same_everywhere():
    version = tomllib.loads(text_of("pyproject.toml"))["project"]["version"]
    assert f"\nversion: {version}\n" in text_of("CITATION.cff")
    sections = re.findall(r"^## (.*)$", text_of("CHANGELOG.md"), re.M)
    assert sections[sections[0] == "Unreleased"] == version
