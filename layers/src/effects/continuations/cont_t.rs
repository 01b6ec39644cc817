use dobos_kernel::{Data, Monad, Request, Shortcut, Transformer};

/// `ContT m a = (a → m r) → m r`, with `callcc`. It has no `control`: an inner `catch` cannot be lifted through it.
#[derive(Clone, Copy, Debug)]
pub struct ContT;

impl Transformer for ContT {
    fn name(&self) -> &str {
        "ContT"
    }

    /// By way of the inner bind, so that a long chain of continuations does not run on the machine stack.
    fn unit(&self, inner: &Monad, a: Data) -> Data {
        self.lift(inner, inner.unit(a))
    }

    fn bind(&self, _: &Monad, m: Data, k: Data) -> Data {
        Data::function(move |next| {
            let k = k.clone();
            m.call(Data::function(move |a| k.call(a).call(next.clone())))
        })
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        inner.function(move |inner, next| inner.chain(m.clone(), next))
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        m.call(inner.function(Monad::unit))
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
