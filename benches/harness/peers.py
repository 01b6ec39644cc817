"""How each peer runs a workload."""

import shutil
from pathlib import Path

from .timing import Command, output
from .workloads import BENCHES, Workload

TOOLS = {
    "ghc": "ghc",
    "lua": "lua5.4",
    "luajit": "luajit",
    "python": "python3",
    "petite": "petite",
    "steel": "steel",
    "rhai": "rhai-run",
}
SUFFIXES = {"lua": ".lua", "luajit": ".lua", "python": ".py", "rhai": ".rhai"}

# The two Schemes run dobos's own text, after these definitions of its forms.
CONTROL = """
(define-syntax letcc (syntax-rules () ((_ k e) (call/cc (lambda (k) e)))))
(define-syntax throw (syntax-rules () ((_ k e) (k e))))
"""
ERRORS = """
(define handler #f)
(define (error v) (handler v))
(define-syntax try (syntax-rules () ((_ e (catch x h))
  (let* ((outer handler)
         (next (call/1cc (lambda (k)
                 (set! handler (lambda (x) (k (lambda () h))))
                 (let ((v e)) (lambda () v))))))
    (set! handler outer)
    (next)))))
"""


def installed(peers: list[str]) -> list[str]:
    return [peer for peer in peers if shutil.which(TOOLS[peer])]


def textbook(scratch: Path) -> str:
    binary = scratch / "textbook"
    if not binary.exists():
        source = str(BENCHES / "Textbook.hs")
        output(["ghc", "-v0", "-O2", "-outputdir", str(scratch), "-o", str(binary), source])
    return str(binary)


def as_scheme(workload: Workload, prelude: str, path: Path) -> str:
    _lang, *definitions, last = workload.source.read_text(encoding="utf-8").splitlines()
    path.write_text("\n".join([prelude, *definitions, f"(display {last})\n"]), encoding="utf-8")
    return str(path)


def command(peer: str, workload: Workload, scratch: Path) -> Command | None:
    """None if the peer has no twin of this workload."""
    script = scratch / f"{workload.name}-{peer}.scm"
    match peer:
        case "ghc" | "petite" | "steel" if not workload.in_core:
            return None
        case "ghc":
            return [textbook(scratch), str(workload.source)]
        case "petite":
            return ["petite", "--script", as_scheme(workload, CONTROL + ERRORS, script)]
        case "steel" if workload.name == "errors":
            return None  # its handlers get an error object, not the payload
        case "steel":
            return ["steel", as_scheme(workload, CONTROL, script)]
        case _:
            twin = workload.twin(SUFFIXES[peer])
            flags = ["-joff"] if peer == "luajit" else []  # its interpreter alone
            return [TOOLS[peer], *flags, str(twin)] if twin else None
