"""The `outputs` section: what a closing computes and keeps."""

from alm.case.settings.base import Section


class Outputs(Section):
    group_by: tuple[str, ...] = ()
    """Columns of the model points, ours or your own, by which the best estimate is split."""
