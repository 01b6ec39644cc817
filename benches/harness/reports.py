"""The tables. Each yields lines of Markdown as its figures come in."""

import json
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import peers, scale
from .timing import Command, output, race, seconds
from .workloads import BENCHES, Workload, programs

Lines = Iterator[str]
Entrants = dict[str, Command]

CORE_STACK = "basic+env+functions+data+heap+continuations+signal"
STORES = ["store", "heap"]
CONTROL = ["continuations", "signal"]
# `forms` has a row of its own, `nondet` changes a program's value, and `pure` is for translations.
LEFT_OUT = ["forms", "nondet", "pure"]
# `try` needs these before `signal`.
DELIMITERS = ["control", "handlers"]
STARTS_PER_RUN = 20


@dataclass(frozen=True)
class Bench:
    binary: str
    against: str | None
    runs: int
    peers: list[str]
    workloads: list[Workload]
    scratch: Path

    @property
    def shared(self) -> list[Workload]:
        return [workload for workload in self.workloads if workload.shared]

    def dobos(self, source: Path, stack: str | None = None) -> Command:
        return [self.binary, "run", str(source), *(["--lang", stack] if stack else [])]


def row(*cells: str) -> str:
    return "| " + " | ".join(cells) + " |"


def heading(title: str, *columns: str) -> Lines:
    yield from [f"### {title}", "", row(*columns), row("---", *["---:"] * (len(columns) - 1))]


def table(bench: Bench, title: str, rows: dict[Workload, Entrants]) -> Lines:
    """Times the first entrant of each row against the others."""
    if not rows:
        return
    first, *others = dict.fromkeys(who for entrants in rows.values() for who in entrants)
    ratios: dict[str, list[float]] = {who: [] for who in others}
    yield from heading(f"{title}, in seconds", "workload", first, *others)
    for workload, entrants in rows.items():
        best = race(entrants, workload.answer, bench.runs)
        cells = dict.fromkeys(others, "-")
        for who in best.keys() - {first}:
            ratios[who].append(best[first] / best[who])
            cells[who] = f"{best[who]:.3f} ({ratios[who][-1]:.2f})"
        yield row(workload.name, f"{best[first]:.3f}", *cells.values())
    if others:
        means = [f"({statistics.geometric_mean(each):.2f})" for each in ratios.values()]
        yield row("geometric mean", "", *means)
    yield ""


def beside_peers(bench: Bench) -> Lines:
    def entrants(workload: Workload) -> Entrants:
        twins = {peer: peers.command(peer, workload, bench.scratch) for peer in bench.peers}
        present = {peer: command for peer, command in twins.items() if command}
        stack = CORE_STACK if workload.in_core else None
        return {"dobos": bench.dobos(workload.source, stack)} | present

    return table(bench, "Beside the peers", {w: entrants(w) for w in bench.shared})


def scheme(bench: Bench) -> Lines:
    def entrants(twin: Path) -> Entrants:
        petite = {"petite": ["petite", "--script", str(twin)]} if "petite" in bench.peers else {}
        return {"scheme": bench.dobos(twin)} | petite

    rows = {w: entrants(twin) for w in bench.workloads if (twin := w.twin(".scm"))}
    return table(bench, "`scheme` on the Scheme twins", rows)


def larger_programs(bench: Bench) -> Lines:
    def entrants(source: Path) -> Entrants:
        records = str(BENCHES / "programs" / "records-for-chez.scm")
        petite = {"petite": ["petite", "-q", records, str(source)]}
        return {"scheme": bench.dobos(source)} | (petite if "petite" in bench.peers else {})

    return table(bench, "Larger Scheme programs", {w: entrants(w.source) for w in programs()})


def unused_layers(bench: Bench) -> Lines:
    listed = json.loads(output([bench.binary, "layers", "--format", "json"]))["layers"]
    placed = STORES + CONTROL + DELIMITERS + LEFT_OUT
    rest = [each["name"] for each in listed if each["name"] not in placed]
    jumps = [CONTROL[0], *DELIMITERS, CONTROL[1]]
    orders = {"state survives": STORES + jumps, "state rolls back": jumps + STORES}
    for title, order in orders.items():
        stack = "+".join(rest + order)
        rows = {
            w: {"every layer": bench.dobos(w.source, stack), "smallest": bench.dobos(w.source)}
            for w in bench.shared
            # The generator keeps its two continuations in boxes, which a throw would put back.
            if w.in_core and (w.name, title) != ("generator", "state rolls back")
        }
        yield from table(bench, f"Every layer against the smallest stack: {title}", rows)


def two_builds(bench: Bench) -> Lines:
    def entrants(workload: Workload) -> Entrants:
        command = bench.dobos(workload.source)
        return {"--bin": command, "--against": [str(bench.against), *command[1:]]}

    return table(bench, "One build against another", {w: entrants(w) for w in bench.workloads})


def alone(bench: Bench) -> Lines:
    rows = {w: {"dobos": bench.dobos(w.source)} for w in bench.workloads if not w.shared}
    return table(bench, "Workloads without twins", rows)


def start_up(bench: Bench) -> Lines:
    yield from heading("Start-up, in milliseconds", "language", "median")
    for stack in [CORE_STACK, "scheme"]:
        command = [bench.binary, "run", "--lang", stack, "-e", "1"]
        times = [seconds(command, "1") for _ in range(bench.runs * STARTS_PER_RUN)]
        yield row(f"`{stack}`", f"{statistics.median(times) * 1000:.1f}")
    yield ""


def at_scale(bench: Bench) -> Lines:
    def cost(job: scale.Job) -> str:
        return "{:.2f} s, {:.0f} MiB".format(*job.cost(bench.binary))

    yield from heading("Ten million of each", "made and dropped", "state survives", "rolls back")
    for name, turn in scale.GARBAGE.items():
        yield row(name, *map(cost, scale.garbage(turn)))
    yield ""
    yield from heading("Long runs and slow paths", "program", "cost")
    yield from (row(name, cost(job)) for name, job in scale.OTHERS.items())
    yield ""


ALL: dict[str, Callable[[Bench], Lines]] = {
    "peers": beside_peers,
    "scheme": scheme,
    "programs": larger_programs,
    "layers": unused_layers,
    "alone": alone,
    "start-up": start_up,
    "scale": at_scale,
    "against": two_builds,
}
