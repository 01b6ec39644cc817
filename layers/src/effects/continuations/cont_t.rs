use crate::effects::cps;
use dobos_kernel::{Data, Monad, Request, Shortcut, Transformer};

/// `ContT m a = (a → m r) → m r`, with `callcc`. It has no `control`: an inner `catch` cannot be lifted through it.
#[derive(Clone, Copy, Debug)]
pub struct ContT;

impl Transformer for ContT {
    fn name(&self) -> &str {
        "ContT"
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
        let body = request.block(0);
        inner.function(move |inner, next| {
            let there = next.clone();
            let escape = inner.function(move |inner, a| {
                let jump = inner.chain(inner.unit(a), there.clone());
                Data::function(move |_| jump.clone())
            });
            body.call(escape).call(next)
        })
    }

    fn shortcut(&self) -> Option<Shortcut> {
        Some(Shortcut::Continuation)
    }
}
