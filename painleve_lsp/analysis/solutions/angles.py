"""Real solutions for an unknown that is an angle, such as the kink and the librations of sine-Gordon."""

from __future__ import annotations

from collections.abc import Iterator

from painleve_lsp.algebra.errors import GaveUp
from painleve_lsp.analysis.solutions import real_forms
from painleve_lsp.analysis.solutions.present import Presenter
from painleve_lsp.analysis.solutions.setting import Setting
from painleve_lsp.analysis.solutions.shares import Shares
from painleve_lsp.results.solutions import Coverage, Solution, Subequation


class AngleSearch:
    """The setting's unknown is a tangent of the angle. Only bounded real forms are kept."""

    def __init__(self, setting: Setting, shares: Shares) -> None:
        self.setting, self.shares = setting, shares
        self.subequations: list[Subequation] = []
        self.solutions: list[Solution] = []

    def run(self) -> Iterator[None]:
        presenter = Presenter(self.setting, self.shares)
        try:
            with self.shares.step():
                for form in real_forms.angles(self.setting):
                    self.solutions += [s for s in presenter.solutions(presenter.drafts([form])) if s.real]
        except GaveUp:
            self.setting.omit("real-forms")
        yield

    def coverage(self) -> Coverage:
        return Coverage(1, tuple(self.setting.omissions))
