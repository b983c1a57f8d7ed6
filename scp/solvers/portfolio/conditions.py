"""When a method applies. A method runs for as long as all of its conditions hold.

They are asked every few milliseconds, so they must be quick. `Facts` remembers the slow answers.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from scp.instance import Instance
    from scp.solvers.portfolio.running import Runner


class Condition(NamedTuple):
    holds: Callable[["Runner"], bool]
    otherwise: str
    """Why the method did not run, as `solve --verbose` says it."""


def _race_has_begun(runner: "Runner") -> bool:
    """Whether the searches of the presolved instance take over from that of the whole."""
    facts, settings = runner.facts, runner.settings.turns
    if not facts.is_presolved:
        return False
    if facts.is_wide:  # no rival applies, and starting over would lose the weights
        return facts.part.instance.n_entries < settings.worth_restarting * facts.instance.n_entries
    return facts.is_local or runner.progress.work >= settings.race_delay


def tree_fits(instance: "Instance") -> bool:
    """On a larger instance the tree would need hundreds of megabytes, and pause too seldom."""
    return instance.n_entries <= 5_000_000 and instance.n_rows + instance.n_columns <= 400_000


def _is_small(runner: "Runner") -> bool:
    instance, limits = runner.facts.instance, runner.settings.small
    return instance.n_columns <= limits.most_columns and instance.n_entries <= limits.most_entries


def _is_sparse(runner: "Runner") -> bool:
    instance, settings = runner.facts.part.instance, runner.settings.beliefs
    row_length = instance.n_entries / instance.n_rows
    neighbours = instance.n_entries / instance.n_columns * (row_length - 1)
    return (
        row_length <= settings.longest_rows
        and neighbours <= settings.most_neighbours * instance.n_columns
    )


def _has_no_better_search(runner: "Runner") -> bool:
    if runner.facts.is_local and runner.facts.suits_pair_swaps:
        return "pairs" in runner.plan.without
    return "cores" not in runner.running


def _is_late(runner: "Runner") -> bool:
    """Whether the search has had its head start on the methods that seldom help it."""
    facts, settings = runner.facts, runner.settings.turns
    if facts.is_wide and "bound" in runner.running:
        return False
    delay = settings.local_delay if facts.is_local else settings.delay
    return runner.progress.work >= delay + settings.delay_per_entry * facts.instance.n_entries


def _search_gains_little(runner: "Runner") -> bool:
    refinement = runner.statistics.tallies.get("refinement")
    cost_without = runner.incumbent.cost + (refinement.gain if refinement else 0)
    return cost_without > (1 - runner.settings.refinement.least_gain) * runner.facts.first_cost


def _is_worth_refining(runner: "Runner") -> bool:
    settings, instance = runner.settings.refinement, runner.facts.part.instance
    return (
        runner.facts.first_size >= settings.least_cover
        and instance.n_columns > runner.settings.bound.wide_columns_per_row * instance.n_rows
        and (runner.run.lower_bound or 0) < (1 - settings.least_gap) * runner.incumbent.true_cost
    )


def _may_be_proved(runner: "Runner") -> bool:
    instance = runner.facts.part.instance
    return instance.n_rows <= runner.settings.proof.most_rows and tree_fits(instance)


def looks_easy_to_prove(runner: "Runner") -> bool:
    """Whether there are few columns, or the relaxation has left only a narrow gap."""
    settings, instance = runner.settings.proof, runner.facts.part.instance
    if instance.n_columns <= settings.few_columns:
        return runner.progress.work >= settings.few_columns_delay
    return (
        runner.facts.has_converged
        and instance.n_entries <= settings.narrow_gap_entries
        and runner.progress.work >= settings.narrow_gap_delay
        and (runner.run.lower_bound or 0) >= (1 - settings.narrow_gap) * runner.incumbent.true_cost
    )


def goal_looks_easy_to_prove(runner: "Runner") -> bool:
    return runner.facts.problem.instance.n_entries <= runner.settings.proof.narrow_gap_entries


def _goal_may_be_proved(runner: "Runner") -> bool:
    instance = runner.facts.problem.instance
    return instance.n_rows * instance.n_entries <= runner.settings.proof.most_root_work


def _goal_proof_is_due(runner: "Runner") -> bool:
    """The bound comes first. It is far quicker, and may spare compiling the tree."""
    guide, is_over = (
        runner.facts.guide,
        runner.facts.has_converged or "bound" in runner.plan.without,
    )
    return is_over or (guide is not None and guide.rounds >= runner.settings.proof.guide_rounds)


def _proof_is_due(runner: "Runner") -> bool:
    has_begun = "proof" in runner.running  # a stalled search may find a cover again
    return (
        has_begun
        or runner.progress.search_may_end
        or looks_easy_to_prove(runner)
        or _is_late(runner)
    )


BEFORE_RACE = Condition(lambda runner: not _race_has_begun(runner), "the run ended before its turn")
IN_RACE = Condition(_race_has_begun, "the run ended before its turn")
PRESOLVED = Condition(lambda runner: runner.facts.is_presolved, "the run ended in the presolve")
WIDE = Condition(lambda runner: runner.facts.is_wide, "the instance is not wide")
NOT_WIDE = Condition(lambda runner: not runner.facts.is_wide, "the instance is wide")
HAS_MULTIPLIERS = Condition(
    lambda runner: runner.facts.relaxation is not None, "the bound had no multipliers yet"
)
NO_BETTER_SEARCH = Condition(_has_no_better_search, "cores or pair swaps took its place")
CONVERGED = Condition(lambda runner: runner.facts.has_converged, "the bound had not converged")
EQUAL_COSTS = Condition(
    lambda runner: runner.facts.suits_pair_swaps, "the costs differ, or a row is too long"
)
NOT_LOCAL = Condition(lambda runner: not runner.facts.is_local, "the instance is local, like a map")
SPARSE = Condition(_is_sparse, "the matrix is too dense")
PAIRED_OFF = Condition(lambda runner: runner.facts.pairs_off, "the columns do not pair off")
HAS_PAIRS = Condition(lambda runner: "pairs" in runner.running, "pair swaps did not run")
SYMMETRIC = Condition(lambda runner: bool(runner.facts.symmetry), "no symmetry was found")
LATE = Condition(_is_late, "the run ended before its turn")
ROUTE_POOL = Condition(lambda runner: runner.facts.is_route_pool, "it is no route pool")
NO_ROUTE_POOL = Condition(lambda runner: not runner.facts.is_route_pool, "it is a route pool")
SEARCH_GAINS_LITTLE = Condition(_search_gains_little, "the search gained enough without it")
WORTH_REFINING = Condition(_is_worth_refining, "the cover is small, or near the bound")
MAY_BE_PROVED = Condition(_may_be_proved, "the instance is too large to prove on the side")
PROOF_IS_DUE = Condition(_proof_is_due, "the run ended before its turn")
GOAL_MAY_BE_PROVED = Condition(_goal_may_be_proved, MAY_BE_PROVED.otherwise)
GOAL_PROOF_IS_DUE = Condition(_goal_proof_is_due, CONVERGED.otherwise)
SMALL = Condition(_is_small, "the instance is not small")
TIMES = Condition(lambda runner: runner.facts.problem.has_times, "the goal is not `times`")
NO_TIMES = Condition(lambda runner: not runner.facts.problem.has_times, "the goal is `times`")
