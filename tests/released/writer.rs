//! A layer with a transformer of its own: `(tell e)` adds to a log, and `(log)` reads it.

use dobos::{Catalog, Data, Extension, Interpreter, Layer, Monad, Primitive, Request, Transformer, Value};

/// The layer `writer`.
#[derive(Clone)]
pub struct Writer;

impl Layer for Writer {
    fn name(&self) -> &str {
        "writer"
    }
    fn transformer(&self) -> Option<Box<dyn Transformer>> {
        Some(Box::new(WriterT))
    }
    fn extend(&self, ext: &mut Extension) {
        let (tell, log) = (ext.operation("tell"), ext.operation("log"));
        ext.primitive(Primitive::new("(tell e)", 1, move |cx, args| cx.perform(tell, args[0].clone())));
        ext.primitive(Primitive::new("(log)", 0, move |cx, _| cx.perform(log, Value::VOID)));
    }
}

/// `WriterT m a = log → m (a, log)`. The log is passed along, newest first, so tail calls stay flat.
#[derive(Clone)]
pub struct WriterT;

impl Transformer for WriterT {
    fn name(&self) -> &str {
        "WriterT"
    }
    fn unit(&self, inner: &Monad, a: Data) -> Data {
        self.lift(inner, inner.unit(a))
    }
    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        let next = Data::function(move |result| {
            let (a, log) = result.split();
            k.call(a).call(log)
        });
        inner.function(move |inner, log| inner.chain(m.call(log), next.clone()))
    }
    fn lift(&self, inner: &Monad, m: Data) -> Data {
        inner.function(move |inner, log| inner.map(m.clone(), move |a| Data::pair(a, log.clone())))
    }
    fn run(&self, inner: &Monad, m: Data) -> Data {
        inner.map(m.call(Value::NIL.into()), |result| result.split().0)
    }
    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        let (is_tell, entry) = (request.name() == "tell", request.argument().value());
        inner.function(move |inner, log| {
            inner.unit(if is_tell {
                Data::pair(Data::VOID, Value::cons(entry.clone(), log.value()).into())
            } else {
                Data::pair(Value::list(log.value().to_vec().unwrap_or_default().into_iter().rev()).into(), log)
            })
        })
    }
    fn control(&self, _: &Monad, f: Data) -> Option<Data> {
        Some(Data::function(move |log| f.call(Data::function(move |m| m.call(log.clone())))))
    }
}

pub fn main() -> dobos::Result<()> {
    let program = "(tell 1) (try (begin (tell 2) (error 0)) (catch _ (log)))";
    for stack in ["writer+signal", "signal+writer"] {
        let language = Catalog::default().add_layer(Writer).language(stack)?;
        println!("{stack}: {}", Interpreter::new(&language)?.eval(program)?);
    }
    Ok(())
}
