use crate::effects::state_t::StateT;
use dobos_kernel::{Data, Monad, Promise, Request, Result, Transformer, Value};

/// `WriterT m a = log → m (a, log)`, with `tell` and `told`.
///
/// The log is passed along like a state, newest entry first, so that `told` can read it and tail calls stay flat.
#[derive(Clone, Copy, Debug)]
pub struct WriterT;

impl Transformer for WriterT {
    fn name(&self) -> &str {
        "WriterT"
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

    fn run(&self, inner: &Monad, m: Data) -> Data {
        inner.map(m.call(Value::NIL.into()), |result| result.split().0)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        if request.name() == "told" {
            return inner.function(|inner, log| inner.unit(Data::pair(oldest_first(&log.value()).into(), log)));
        }
        let entry = request.argument().value();
        inner.function(move |inner, log| {
            inner.unit(Data::pair(Data::VOID, Value::cons(entry.clone(), log.value()).into()))
        })
    }

    fn control(&self, inner: &Monad, f: Data) -> Option<Data> {
        StateT.control(inner, f)
    }

    fn promise(&self) -> Option<Promise> {
        Some(Promise::state(Value::NIL).update("tell", 1, tell).update("told", 0, |log, _| Ok(oldest_first(log))))
    }
}

fn tell(log: &mut Value, arguments: &[Value]) -> Result<Value> {
    *log = Value::cons(arguments.first().cloned().unwrap_or_default(), std::mem::take(log));
    Ok(Value::VOID)
}

fn oldest_first(log: &Value) -> Value {
    Value::list(log.to_vec().unwrap_or_default().into_iter().rev())
}
