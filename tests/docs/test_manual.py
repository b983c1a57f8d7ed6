"""The manual's commands, flags and tables of keys, held to the program."""

import inspect
import json
import re
import shlex
import shutil
import tomllib

import pytest

import scp
import scp.report
from scp.cli.main import app
from scp.harness import store
from scp.library.generators import FAMILIES, canonical_spec, usage
from scp.running.spec import parse_spec
from tests.docs.pages import PAGES, blocks
from tests.helpers import ROOT
from tests.promises.snapshot import command, commands

COMMANDS = commands()
STORED = ROOT / "tests/promises/0.1.0"
IN_THE_REPOSITORY = ("instances/", "examples/", "benchmarks/")
# Solvers that a reader has first to write or install.
READERS_OWN = re.compile(r"[^=]*\.py\b|reverse-delete|mine\b")


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def commands_on(page):
    """The arguments of each `scpbench` command in the page's shell blocks."""
    for block in blocks(page, "sh", "console", ""):
        for line in block.replace("\\\n", " ").splitlines():
            for found in re.finditer(
                r"(?:^|^\$ |&& |\| )scpbench (.*?)(?= &&| \| | [<>] |$)", line
            ):
                yield shlex.split(found[1], comments=True)


def quoted_in_tables(page):
    """Every word that stands as code in one of the page's tables."""
    rows = "\n".join(line for line in text_of(page).splitlines() if line.startswith("|"))
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`\n]+)`", rows))))


def flags_of(described):
    return {flag for option in described.params for flag in option.opts if flag.startswith("--")}


@pytest.mark.parametrize("page", [p for p in PAGES if any(commands_on(p))], ids=lambda p: p.name)
def test_commands_parse_and_name_things_that_exist(page):
    for name, *arguments in commands_on(page):
        COMMANDS[name].make_context(name, list(arguments))
        for previous, word in zip(["", *arguments], arguments, strict=False):
            if previous in ("--solver", "--exact-solver") and not READERS_OWN.match(word):
                parse_spec(word)
            elif word.partition(":")[0] in FAMILIES and "=" in word:
                canonical_spec(word)
            elif word.startswith(IN_THE_REPOSITORY):
                assert any(ROOT.glob(word.partition(":")[0])), word


def test_commands_on_the_example_files_run(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances/examples", tmp_path / "instances/examples")
    monkeypatch.chdir(tmp_path)
    examples = [
        arguments
        for page in PAGES
        for arguments in commands_on(page)
        if any(word.startswith("instances/examples/") for word in arguments)
    ]
    assert examples
    for arguments in examples:
        assert command(*arguments)[0] == 0, arguments


def test_the_readme_shows_real_output(monkeypatch):
    monkeypatch.chdir(ROOT)
    (block,) = blocks("README.md", "console")
    typed, *shown = block.splitlines()
    printed = command(*shlex.split(typed)[2:])[1].splitlines()
    assert [line for line in shown if line not in ("...", *printed)] == []


@pytest.mark.parametrize("page", ["README.md", "docs/usage.md", "docs/goals.md"])
def test_python_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    source = "\n".join(blocks(page, "python"))
    exec(source, {})
    printed = capsys.readouterr().out
    assert printed
    for shown in re.findall(r"^print\(.*\)  # (.*)$", source, re.M):
        assert shown in printed


def test_every_flag_that_the_manual_names_exists():
    # --nthreads is Dask's.
    ours = {"--help", "--nthreads"}.union(flags_of(app), *map(flags_of, COMMANDS.values()))
    for page in PAGES:
        if page.name != "tracking.md":  # it also names asv's flags
            assert set(re.findall(r"`(--[a-z][\w-]*)", text_of(page))) <= ours, page.name


def test_every_flag_is_in_the_manual():
    named = set(re.findall(r"--[a-z][\w-]*", "\n".join(map(text_of, PAGES))))
    assert set().union(*map(flags_of, COMMANDS.values())) <= named


def test_the_keys_of_solve_are_in_their_table():
    answer = command("solve", STORED / "instance.json", "--solver", "highs", "--json")[1]
    assert set(json.loads(answer)) <= quoted_in_tables("docs/usage.md")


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


def test_the_readmes_links_lead_somewhere():
    links = re.findall(r"\]\(([^)#:]+)[)#]", text_of("README.md"))
    assert [link for link in links if not (ROOT / link).exists()] == []


def test_the_version_is_the_same_everywhere():
    version = tomllib.loads(text_of("pyproject.toml"))["project"]["version"]
    assert f"\nversion: {version}\n" in text_of("CITATION.cff")
    sections = re.findall(r"^## (.*)$", text_of("CHANGELOG.md"), re.M)
    assert sections[sections[0] == "Unreleased"] == version
