//! A promise that the transformer does not keep is found.

use dobos::layers::{ControlT, FreeT, ListT, WriterT};
use dobos::{Data, Error, Input, Laws, Monad, Promise, Request, Transformer, Value};
use rstest::rstest;

type Perform = fn(&dyn Transformer, &Monad, &Request) -> Data;

/// A lawful transformer, with another promise or other operations.
#[derive(Clone)]
struct Boasting {
    real: Box<dyn Transformer>,
    promise: Option<Promise>,
    perform: Perform,
}

impl Transformer for Boasting {
    fn name(&self) -> &str {
        "Boasting"
    }
    fn unit(&self, inner: &Monad, a: Data) -> Data {
        self.real.unit(inner, a)
    }
    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        self.real.bind(inner, m, k)
    }
    fn lift(&self, inner: &Monad, m: Data) -> Data {
        self.real.lift(inner, m)
    }
    fn run(&self, inner: &Monad, m: Data) -> Data {
        self.real.run(inner, m)
    }
    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        (self.perform)(&*self.real, inner, request)
    }
    fn control(&self, inner: &Monad, f: Data) -> Option<Data> {
        self.real.control(inner, f)
    }
    fn promise(&self) -> Option<Promise> {
        self.promise.clone()
    }
}

fn promising(real: impl Transformer, promise: Promise) -> Boasting {
    Boasting {
        real: Box::new(real),
        promise: Some(promise),
        perform: |real, inner, request| real.perform(inner, request),
    }
}

fn performing(real: impl Transformer, perform: Perform) -> Boasting {
    Boasting { promise: real.promise(), real: Box::new(real), perform }
}

/// A log that starts as `initial`, and whose `told` gives the newest entry first.
fn backwards_log(initial: Value) -> Promise {
    let tell = |log: &mut Value, arguments: &[Value]| {
        *log = Value::cons(arguments[0].clone(), log.clone());
        Ok(Value::VOID)
    };
    Promise::state(initial).update("tell", 1, tell).update("told", 0, |log, _| Ok(log.clone()))
}

fn right_to_left(arguments: &[Value]) -> Result<Vec<Value>, Error> {
    Ok((0..arguments[0].as_int().unwrap()).rev().map(Value::from).collect())
}

/// Its `k` never returns, like that of `callcc`.
fn escaping_shift(real: &dyn Transformer, inner: &Monad, request: &Request) -> Data {
    if request.name() == "reset" {
        return real.perform(inner, request);
    }
    let shift = request.clone();
    inner.function(move |inner, next| {
        let k = inner.function(move |inner, a| {
            let jump = inner.chain(inner.unit(a), next.clone());
            Data::function(move |_| jump.clone())
        });
        shift.enter(0, [Input::Continuation(k)]).call(inner.function(Monad::unit))
    })
}

fn no_handlers(real: &dyn Transformer, inner: &Monad, request: &Request) -> Data {
    if request.name() == "handle" { request.enter(0, []) } else { real.perform(inner, request) }
}

#[rstest]
#[case(promising(WriterT, backwards_log(Value::NIL)), "promise")]
#[case(promising(WriterT, Promise::state(7.into()).update("told", 0, |log, _| Ok(log.clone()))), "promise")]
#[case(promising(ListT, Promise::search().branch("choose", 1, right_to_left)), "promise")]
#[case(performing(ControlT, escaping_shift), "capture")]
#[case(performing(FreeT, no_handlers), "delimited value")]
fn a_broken_promise_is_found(#[case] transformer: Boasting, #[case] law: &str, #[values(0, 1, 2)] seed: u64) {
    assert_eq!(Laws::of(transformer).seed(seed).check().unwrap_err().law, law);
}
