//! A transformer that promises a law, so that its operation costs about as much as writing a box.

use dobos::layers::StateT;
use dobos::{
    Catalog, Data, Extension, Interpreter, Laws, Layer, Monad, Primitive, Promise, Request, Transformer, Value,
};

/// The layer `tally`: `(tally)` gives 1, then 2, and so on.
#[derive(Clone)]
pub struct Tally;

impl Layer for Tally {
    fn name(&self) -> &str {
        "tally"
    }
    fn transformer(&self) -> Option<Box<dyn Transformer>> {
        Some(Box::new(TallyT))
    }
    fn extend(&self, ext: &mut Extension) {
        let tally = ext.operation("tally");
        ext.primitive(Primitive::new("(tally)", 0, move |cx, args| cx.perform_with(tally, args, &[])));
    }
}

fn next(count: &Value) -> Value {
    Value::from(count.as_int().unwrap_or_default() + 1)
}

/// `TallyT m a = count → m (a, count)`
#[derive(Clone)]
struct TallyT;

impl Transformer for TallyT {
    fn name(&self) -> &str {
        "TallyT"
    }
    fn unit(&self, inner: &Monad, a: Data) -> Data {
        StateT.unit(inner, a)
    }
    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        StateT.bind(inner, m, k)
    }
    fn lift(&self, inner: &Monad, m: Data) -> Data {
        StateT.lift(inner, m)
    }
    fn control(&self, inner: &Monad, f: Data) -> Option<Data> {
        StateT.control(inner, f)
    }
    fn run(&self, inner: &Monad, m: Data) -> Data {
        inner.map(m.call(0.into()), |result| result.split().0)
    }
    fn perform(&self, inner: &Monad, _tally: &Request) -> Data {
        inner.function(|inner, count| {
            let count = Data::from(next(&count.value()));
            inner.unit(Data::pair(count.clone(), count))
        })
    }
    fn promise(&self) -> Option<Promise> {
        Some(Promise::state(0.into()).update("tally", 0, |count, _| {
            *count = next(count);
            Ok(count.clone())
        }))
    }
}

fn main() -> dobos::anyhow::Result<()> {
    Laws::of(TallyT).check()?;
    for stack in ["tally+nondet", "nondet+tally"] {
        let language = Catalog::default().add_layer(Tally).language(stack)?;
        println!("{stack}: {}", Interpreter::new(&language)?.eval("(amb (tally) (tally))")?);
    }
    Ok(())
}
