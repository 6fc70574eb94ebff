"""The fund whose PPE moves by decision."""

from tests.support.reference.fund import Reference


class Deciding(Reference):
    """Each year it releases `decided(year, ppe)`, or adds that much if it is negative. Its PPE has no bounds."""

    def __init__(self, decided, *arguments):
        super().__init__(*arguments)
        self.decided = decided

    def share_profits(self, t, *arguments):
        amount = self.decided(t, sum(self.ppe))
        self.ppe[0] = self.release(max(amount, self.ppe[0]))  # as if all of it had expired
        super().share_profits(t, *arguments)
        self.ppe[-1] += max(min(-amount, self.margin_left() - self.ppe[-1]), 0)

    def to_target(self, need, margin_and_legal):
        return self._drawing_nothing(super().to_target, need, margin_and_legal)

    def four_cases(self, need, margin_and_legal):
        return self._drawing_nothing(super().four_cases, need, margin_and_legal)

    def _drawing_nothing(self, rule, need, margin_and_legal):
        self.floor = float("inf")
        bonus, own, gains = rule(need, margin_and_legal)
        self.margin_left = lambda: margin_and_legal(gains, own)[0]
        return bonus, own, gains
