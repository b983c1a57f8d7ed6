"""The import paths that modules had in a release. Each still gives the module, wherever it is."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

NEW_PATHS = {
    "scp.conditions": "scp.instance.conditions",
    "scp.formats.blocks": "scp.formats.text.blocks",
    "scp.formats.coursera": "scp.formats.plain.coursera",
    "scp.formats.cover_table": "scp.formats.solutions.cover_table",
    "scp.formats.covering": "scp.formats.models.covering",
    "scp.formats.documents": "scp.formats.text.documents",
    "scp.formats.encoding": "scp.formats.text.encoding",
    "scp.formats.graphs.problems": "scp.inputs.graphs",
    "scp.formats.objects": "scp.inputs.objects",
    "scp.formats.hgr": "scp.formats.plain.hgr",
    "scp.formats.highs_process": "scp.formats.models.highs_process",
    "scp.formats.highs_reader": "scp.formats.models.highs_reader",
    "scp.formats.kernels": "scp.formats.text.kernels",
    "scp.formats.labels": "scp.formats.text.storable_names",
    "scp.formats.limits": "scp.inputs.limits",
    "scp.formats.lines": "scp.formats.plain.lines",
    "scp.formats.lp": "scp.formats.models.lp",
    "scp.formats.matrix_market": "scp.formats.tables.matrix_market",
    "scp.formats.messages": "scp.inputs.messages",
    "scp.formats.mps": "scp.formats.models.mps",
    "scp.formats.name_table": "scp.formats.text.name_table",
    "scp.formats.named_lines": "scp.formats.text.named_lines",
    "scp.formats.numeric": "scp.formats.plain.numeric",
    "scp.formats.numpy_files": "scp.formats.tables.numpy_files",
    "scp.formats.orlib": "scp.formats.plain.orlib",
    "scp.formats.other_problems": "scp.inputs.other_problems",
    "scp.formats.problem_line": "scp.formats.text.problem_line",
    "scp.formats.rail": "scp.formats.plain.rail",
    "scp.formats.reading_options": "scp.inputs.options",
    "scp.formats.steiner": "scp.formats.plain.steiner",
    "scp.formats.tables.delimited": "scp.formats.text.delimited",
    "scp.formats.tokens": "scp.formats.text.tokens",
    "scp.harness.store.locking": "scp.support.locking",
    "scp.formats.unpacking": "scp.formats.text.unpacking",
    "scp.report.analysis": "scp.report.statistics.analysis",
    "scp.report.cells": "scp.report.content.cells",
    "scp.report.csv_tables": "scp.report.renderers.csv_tables",
    "scp.report.document": "scp.report.content.document",
    "scp.report.inference": "scp.report.statistics.inference",
    "scp.report.instance_tables": "scp.report.content.instance_tables",
    "scp.report.latex": "scp.report.renderers.latex",
    "scp.report.latex_text": "scp.report.renderers.latex_text",
    "scp.report.markdown": "scp.report.renderers.markdown",
    "scp.report.measures": "scp.report.statistics.measures",
    "scp.report.notices": "scp.report.content.notices",
    "scp.report.page": "scp.report.renderers.page",
    "scp.report.palette": "scp.report.plots.palette",
    "scp.report.solver_tables": "scp.report.content.solver_tables",
    "scp.report.table": "scp.report.content.table",
    "scp.report.terminal": "scp.report.renderers.terminal",
    "scp.report.text": "scp.report.content.text",
    "scp.report.verdict": "scp.report.content.verdict",
    "scp.solvers.portfolio.averaging": "scp.solvers.proofs.averaging",
    "scp.solvers.portfolio.bounding": "scp.solvers.methods.bound",
    "scp.solvers.portfolio.cores": "scp.solvers.methods.cores",
    "scp.solvers.portfolio.orbit_search": "scp.solvers.methods.orbits",
    "scp.solvers.portfolio.orbital_branching": "scp.solvers.proofs.orbital_branching",
    "scp.solvers.portfolio.patches": "scp.solvers.methods.patches",
    "scp.solvers.portfolio.refinement": "scp.solvers.methods.refinement",
    "scp.solvers.portfolio.repairs": "scp.solvers.methods.repair",
    "scp.solvers.portfolio.symmetry_job": "scp.solvers.methods.symmetry",
    "scp.solvers.portfolio.teamwork": "scp.solvers.methods.teamwork",
    "scp.solvers.weighting.vectors": "scp.solvers.toolkit.instructions",
}


class MovedModules:
    """A finder and loader for ``sys.meta_path``. It comes last, so other imports never reach it."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in NEW_PATHS else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(NEW_PATHS[module.__name__])
