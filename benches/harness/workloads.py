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

    def twin(self, suffix: str) -> Path | None:
        path = self.source.with_suffix(suffix)
        return path if path.exists() else None


def load() -> list[Workload]:
    sources = sorted(BENCHES.glob("workloads/*/main.*"))
    return [Workload(source) for source in sources if source.suffix not in TWIN_SUFFIXES]
