//! `cargo bench`: the workloads, start-up, promised operations, and the costs that must not grow with depth or with the store.

#[path = "../examples/tally.rs"]
#[expect(dead_code, reason = "its `main` is not run here")]
mod tally;

use criterion::{BenchmarkId, Criterion};
use dobos::{Catalog, Limits, Program, Settings, Source, load};
use std::hint::black_box;

const ROLLS_BACK: &str = "env+functions+data+continuations+signal+heap";

fn workloads(criterion: &mut Criterion) -> anyhow::Result<()> {
    let (catalog, limits, mut group) = (Catalog::default(), Limits::default(), criterion.benchmark_group("workloads"));
    group.sample_size(10);
    for folder in std::fs::read_dir("benches/workloads")? {
        let folder = folder?.path();
        let files = ["sexp", "scm", "lf", "lyre"].map(|extension| folder.join("main").with_extension(extension));
        for path in files.iter().filter(|path| path.exists()) {
            let source = load::file(path, &limits)?;
            let program = Program::new(load::stack_of(&catalog, &source, Some(path), &limits)?.build()?, source);
            let name = path.strip_prefix("benches/workloads")?.display().to_string();
            group.bench_function(name, |bench| bench.iter(|| program.run(Settings::default()).result.unwrap()));
        }
    }
    Ok(())
}

fn start_up(criterion: &mut Criterion) {
    for stack in ["fl", "scheme"] {
        criterion
            .bench_function(&format!("start-up/{stack}"), |bench| bench.iter(|| dobos::interpreter(black_box(stack))));
    }
}

/// 100,000 turns of `turn`, under `size` pending calls and with `size` boxes written. Subtract `nothing`, which is the rest.
fn constant_costs(criterion: &mut Criterion) -> anyhow::Result<()> {
    let turns = [
        ("nothing", "n"),
        ("capture", "(set-box! kept n) (letcc k k)"),
        ("try", "(try (set-box! kept n) (catch _ 0))"),
    ];
    for (name, turn) in turns {
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10);
        for size in [10, 1_000, 100_000] {
            let mut lisp = dobos::interpreter(ROLLS_BACK)?;
            let work = lisp.eval(&format!(
                "(define (written n) (if (= n 0) '() (let ((b (box 0))) (set-box! b n) (cons b (written (- n 1))))))
                 (define boxes (written {size}))
                 (define kept (box 0))
                 (define (turns n) (if (= n 0) 0 (begin {turn} (turns (- n 1)))))
                 (define (under depth) (if (= depth 0) (turns 100000) (+ 1 (under (- depth 1)))))
                 (lambda () (under {size}))"
            ))?;
            group.bench_function(BenchmarkId::from_parameter(size), |bench| {
                bench.iter(|| lisp.call(&work, &[]).unwrap())
            });
        }
    }
    Ok(())
}

/// A million operations of transformers that promise a law, beside as many writes of a box.
fn promises(criterion: &mut Criterion) -> anyhow::Result<()> {
    let language = Catalog::default().add_layer(tally::Tally).language("env+functions+heap+tally+writer+signal")?;
    let mut group = criterion.benchmark_group("promise");
    group.sample_size(10);
    for (name, turn) in [("set-box!", "(set-box! b n)"), ("tally", "(tally)"), ("tell", "(tell n)")] {
        let text = format!("(let loop ((b (box 0)) (n 1000000)) (if (= n 0) 0 (begin {turn} (loop b (- n 1)))))");
        let program = Program::new(language.clone(), Source::new(name, &text));
        group.bench_function(name, |bench| bench.iter(|| program.run(Settings::default()).result.unwrap()));
    }
    Ok(())
}

fn main() -> anyhow::Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    workloads(&mut criterion)?;
    start_up(&mut criterion);
    constant_costs(&mut criterion)?;
    promises(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}
