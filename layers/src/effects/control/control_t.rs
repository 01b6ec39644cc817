use crate::effects::cps;
use dobos_kernel::{Data, Input, Monad, Promise, Request, Transformer};

/// `ControlT m a = (a → m r) → m r`, with `reset` and `shift`. It has no `control`: an inner `catch` cannot be lifted
/// through it.
#[derive(Clone, Copy, Debug)]
pub struct ControlT;

impl Transformer for ControlT {
    fn name(&self) -> &str {
        "ControlT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        cps::unit(inner, a)
    }

    fn bind(&self, _: &Monad, m: Data, k: Data) -> Data {
        cps::bind(m, k)
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        cps::lift(inner, m)
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        cps::delimited(inner, &m)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        if request.name() == "reset" {
            return cps::lift(inner, cps::delimited(inner, &request.enter(0, [])));
        }
        let shift = request.clone();
        inner.function(move |inner, next| {
            let k = inner.function(move |inner, a| cps::lift(inner, inner.chain(inner.unit(a), next.clone())));
            cps::delimited(inner, &shift.enter(0, [Input::Continuation(k)]))
        })
    }

    fn lifts_escapes(&self) -> bool {
        true
    }

    fn promise(&self) -> Option<Promise> {
        Some(Promise::delimiter("reset", "shift"))
    }
}
