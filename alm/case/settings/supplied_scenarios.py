"""The `scenarios` section as a case holds it."""

from alm.case.settings.scenarios import ScenarioSettings


class Scenarios(ScenarioSettings):
    """Where the scenarios come from."""
