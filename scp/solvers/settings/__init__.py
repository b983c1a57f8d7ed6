"""The settings of the methods. They are frozen, and a plan passes them in.

Work is counted in matrix entries visited, and a unit takes 1 to 3 ns. No kernel reads a setting,
so changing one compiles nothing. They are no part of the public interface.
"""

from dataclasses import dataclass

from scp.solvers.settings.goal_searches import KickSettings, MulticoverSettings
from scp.solvers.settings.proving import (
    BoundSettings,
    GoalBoundSettings,
    PresolveSettings,
    ProofSettings,
    SmallSettings,
)
from scp.solvers.settings.searching import (
    BeliefSettings,
    EpisodeSettings,
    PairSettings,
    RepairSettings,
    TeamSettings,
    TurnSettings,
    WeightSchedule,
)
from scp.solvers.settings.symmetric import OrbitSettings
from scp.solvers.settings.wide import CoreSettings, PatchSettings, RefinementSettings


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A section for each method. An experiment makes a copy with ``dataclasses.replace``."""

    turns: TurnSettings = TurnSettings()
    small: SmallSettings = SmallSettings()
    presolve: PresolveSettings = PresolveSettings()
    bound: BoundSettings = BoundSettings()
    goal_bound: GoalBoundSettings = GoalBoundSettings()
    episodes: EpisodeSettings = EpisodeSettings()
    local_episodes: EpisodeSettings = EpisodeSettings(
        schedules=tuple(map(WeightSchedule, (3, 5, 2, 10, 3))),
        merge_interval=20,
        patience_per_entry=5000,
        large_patience=100_000_000,
        merge_least_columns=20,
    )
    """On a local instance, weights should move fast, and even a small cover has many regions."""
    pairs: PairSettings = PairSettings()
    beliefs: BeliefSettings = BeliefSettings()
    repair: RepairSettings = RepairSettings()
    team: TeamSettings = TeamSettings()
    cores: CoreSettings = CoreSettings()
    patches: PatchSettings = PatchSettings()
    refinement: RefinementSettings = RefinementSettings()
    orbits: OrbitSettings = OrbitSettings()
    proof: ProofSettings = ProofSettings()
    kicks: KickSettings = KickSettings()
    multicover: MulticoverSettings = MulticoverSettings()


DEFAULTS = Settings()
