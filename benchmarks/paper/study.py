"""What every part of the command shares: the effort to spend, and where results go."""

from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure

PANEL_INCHES = (4.6, 3.5)
DOTS_PER_INCH = 90


@dataclass
class Study:
    folder: Path
    quick: bool
    seed: int
    rows: list[tuple[str, str, str]] = field(default_factory=list)

    def effort(self, quick, full):
        return quick if self.quick else full

    def report(self, quantity: str, paper: str, ours: str) -> None:
        self.rows.append((quantity, paper, ours))

    def table(self) -> str:
        rows = [("quantity", "paper", "ours"), *self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, tuple("-" * width for width in widths))
        return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)

    def save(self, figure: Figure, name: str) -> None:
        figure.savefig(self.folder / f"{name}.png", dpi=DOTS_PER_INCH)


def listed(values: dict) -> str:
    """Each value, with its key in brackets."""
    return ", ".join(f"{value} ({key})" for key, value in values.items())


def panels(columns: int, rows: int = 1):
    width, height = PANEL_INCHES
    figure = Figure((width * columns, height * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False).ravel()
