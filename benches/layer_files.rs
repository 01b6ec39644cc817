//! `cargo bench --bench layer_files`: what a layer costs when it is written in a file.

use criterion::Criterion;
use dobos::{Catalog, Data, Extension, Layer, LayerFile, Limits, Monad, Primitive, Program, Request, Settings, Source};
use dobos::{Transformer, Value, load};
use std::hint::black_box;
use std::path::Path;

const COST: &str = include_str!("../examples/layers/cost.layer");
const STACK: &str = "env+functions+data+heap+signal";
const SPENDS: &str = "(let loop ((n 1000000)) (if (= n 0) (spent) (begin (spend 1) (loop (- n 1)))))";

/// The gallery's `cost`, equation for equation, with no promise.
#[derive(Clone)]
struct Cost;

impl Layer for Cost {
    fn name(&self) -> &str {
        "cost"
    }

    fn transformer(&self) -> Option<Box<dyn Transformer>> {
        Some(Box::new(Self))
    }

    fn extend(&self, ext: &mut Extension) {
        let (spend, spent) = (ext.operation("spend"), ext.operation("spent"));
        ext.primitive(Primitive::new("(spend k)", 1, move |cx, args| cx.perform(spend, args[0].clone())));
        ext.primitive(Primitive::new("(spent)", 0, move |cx, _| cx.perform(spent, Value::VOID)));
    }
}

impl Transformer for Cost {
    fn name(&self) -> &str {
        "CostT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        inner.function(move |inner, n| inner.unit(Data::pair(a.clone(), n)))
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        let next = Data::function(move |result| {
            let (a, n) = result.split();
            k.call(a).call(n)
        });
        inner.function(move |inner, n| inner.chain(m.call(n), next.clone()))
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        inner.function(move |inner, n| inner.map(m.clone(), move |a| Data::pair(a, n.clone())))
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        inner.map(m.call(0.into()), |result| result.split().0)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        let more = request.argument().value().as_int().unwrap_or_default();
        inner.function(move |inner, n| {
            let total = Data::from(n.value().as_int().unwrap_or_default() + more);
            inner.unit(Data::pair(total.clone(), total))
        })
    }

    fn control(&self, _: &Monad, f: Data) -> Option<Data> {
        Some(Data::function(move |n| f.call(Data::function(move |m| m.call(n.clone())))))
    }
}

/// A catalog with `cost` from its file, with or without the promise.
fn with_file(has_promise: bool) -> anyhow::Result<Catalog> {
    let text = if has_promise { COST.into() } else { COST.replace("(promise state)", "") };
    let layer = LayerFile::parse(&Source::new("cost.layer", &text), &Limits::default())?;
    Ok(Catalog::default().add_layer(layer).clone())
}

/// Each on a new thread, so that building the Scheme of layer files is counted too. Subtract `none`.
fn loading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("load");
    for (name, file) in
        [("none", ""), ("cost", "+examples/layers/cost.layer"), ("threads", "+nondet+examples/layers/threads.layer")]
    {
        let start = || drop(dobos::interpreter(black_box(&format!("{STACK}{file}"))).unwrap());
        group.bench_function(name, |bench| bench.iter(|| std::thread::scope(|scope| scope.spawn(start).join())));
    }
}

fn unused(criterion: &mut Criterion) -> anyhow::Result<()> {
    let (catalog, mut group) = (with_file(false)?, criterion.benchmark_group("unused"));
    group.sample_size(10);
    for workload in ["errors", "escapes", "fib", "generator", "lists", "state", "tak"] {
        let path = Path::new("benches/workloads").join(workload).join("main.sexp");
        let source = load::file(&path, &Limits::default())?;
        let stack = load::stack_of(&catalog, &source, Some(&path), &Limits::default())?;
        for (name, stack) in [("without", stack.to_string()), ("with", format!("{stack}+cost"))] {
            let program = Program::new(catalog.language(&stack)?, source.clone());
            let run = || program.run(Settings::default()).result.unwrap();
            group.bench_function(format!("{workload}/{name}"), |bench| bench.iter(run));
        }
    }
    Ok(())
}

fn operations(criterion: &mut Criterion) -> anyhow::Result<()> {
    let mut group = criterion.benchmark_group("million");
    group.sample_size(10);
    let in_rust = Catalog::default().add_layer(Cost).clone();
    for (name, catalog) in [("rust", in_rust), ("file", with_file(false)?), ("promised", with_file(true)?)] {
        for (place, stack) in [("last", format!("{STACK}+cost")), ("first", format!("cost+{STACK}"))] {
            let program = Program::new(catalog.language(&stack)?, Source::new("spends", SPENDS));
            let run = || assert_eq!(program.run(Settings::default()).result.unwrap(), "1000000");
            group.bench_function(format!("{place}/{name}"), |bench| bench.iter(run));
        }
    }
    Ok(())
}

fn main() -> anyhow::Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    loading(&mut criterion);
    unused(&mut criterion)?;
    operations(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}
