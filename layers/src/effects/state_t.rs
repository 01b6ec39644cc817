use dobos_kernel::{Data, Monad, Request, Shortcut, Transformer};

/// `StateT m a = state → m (a, state)`, with `get` and `put`.
#[derive(Clone, Copy, Debug)]
pub struct StateT;

impl Transformer for StateT {
    fn name(&self) -> &str {
        "StateT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        inner.function(move |inner, state| inner.unit(Data::pair(a.clone(), state)))
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        let next = Data::function(move |result| {
            let (a, state) = result.split();
            k.call(a).call(state)
        });
        inner.function(move |inner, state| inner.chain(m.call(state), next.clone()))
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        inner.function(move |inner, state| inner.map(m.clone(), move |a| Data::pair(a, state.clone())))
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        inner.map(m.call(Data::VOID), |result| result.split().0)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        if request.name() == "get" {
            return inner.function(|inner, state| inner.unit(Data::pair(state.clone(), state)));
        }
        let state = request.argument();
        inner.function(move |inner, _| inner.unit(Data::pair(Data::VOID, state.clone())))
    }

    fn control(&self, _: &Monad, f: Data) -> Option<Data> {
        Some(Data::function(move |state| f.call(Data::function(move |m| m.call(state.clone())))))
    }

    fn shortcut(&self) -> Option<Shortcut> {
        Some(Shortcut::State)
    }
}
