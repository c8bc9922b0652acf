"""The record of what was done to the data, which the report prints."""

from dataclasses import dataclass, field


@dataclass
class DataLog:
    """Plain sentences, each kept once and in order: steps taken, and probable mistakes."""

    steps: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def step(self, text: str) -> None:
        if text not in self.steps:
            self.steps.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
