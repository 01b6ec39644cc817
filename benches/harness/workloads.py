"""A workload is a folder: `main.*` for dobos, twins for the peers, and the `answer` they print."""

from dataclasses import dataclass
from pathlib import Path

BENCHES = Path(__file__).resolve().parent.parent
ROOT = BENCHES.parent
TWIN_SUFFIXES = {".scm", ".lua", ".py", ".rhai"}


@dataclass(frozen=True)
class Workload:
    source: Path

    @property
    def name(self) -> str:
        return self.source.parent.name

    @property
    def answer(self) -> str | None:
        path = self.source.with_name("answer")
        return path.read_text(encoding="utf-8").strip() if path.exists() else None

    @property
    def shared(self) -> bool:
        """Whether it keeps to the s-expression core, which the peers can run too."""
        return self.source.suffix == ".sexp"

    @property
    def in_core(self) -> bool:
        """Whether it needs no effect but boxes, errors and `letcc`."""
        lang = self.source.read_text(encoding="utf-8").partition("\n")[0]
        return self.shared and not any(layer in lang for layer in ["nondet", "handlers"])

    def twin(self, suffix: str) -> Path | None:
        path = self.source.with_suffix(suffix)
        return path if path.exists() else None


def load() -> list[Workload]:
    sources = sorted(BENCHES.glob("workloads/*/main.*"))
    return [Workload(source) for source in sources if source.suffix not in TWIN_SUFFIXES]


def programs() -> list[Workload]:
    """The larger Scheme programs, which Petite runs too."""
    return [Workload(source) for source in sorted(BENCHES.glob("programs/*/main.scm"))]
