"""Running commands against the clock."""

import resource
import shlex
import subprocess

Command = list[str]
TIMEOUT_SECONDS = 300


class RunFailed(Exception):
    """A command failed, or printed the wrong answer."""


def output(command: Command) -> str:
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=TIMEOUT_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired as late:
        raise RunFailed(f"{shlex.join(command)}: no answer in {TIMEOUT_SECONDS} s") from late
    if done.returncode != 0:
        raise RunFailed(f"{shlex.join(command)}: {done.stderr[:500]}")
    return done.stdout.strip()


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def seconds(command: Command, answer: str | None) -> float:
    before = children_seconds()
    printed = output(command)
    # A stack with `nondet` gives the list of its answers.
    if answer is not None and printed not in {answer, f"({answer})"}:
        raise RunFailed(f"{shlex.join(command)}: wanted {answer}, got {printed[:200]!r}")
    return children_seconds() - before


def race(commands: dict[str, Command], answer: str | None, runs: int) -> dict[str, float]:
    """The least time of each. They take turns, so that a busy spell slows them all."""
    rounds = [{who: seconds(c, answer) for who, c in commands.items()} for _ in range(runs)]
    return {who: min(times[who] for times in rounds) for who in commands}
