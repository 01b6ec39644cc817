use dobos_kernel::{Data, Monad, Request, Shortcut, Transformer};

/// `ErrorT m a = m (Either error a)`, with `raise` and `catch`.
#[derive(Clone, Copy, Debug)]
pub struct ErrorT;

impl Transformer for ErrorT {
    fn name(&self) -> &str {
        "ErrorT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        inner.unit(Data::right(a))
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        inner
            .bind(m, move |inner, outcome| outcome.either().map_or_else(|_| inner.unit(outcome.clone()), |a| k.call(a)))
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        inner.map(m, Data::right)
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        inner.bind(m, |inner, outcome| outcome.either().map_or_else(|error| inner.abort(error), |a| inner.unit(a)))
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        if request.name() == "raise" {
            return inner.unit(Data::left(request.argument()));
        }
        let (body, handler) = (request.block(0).call(Data::VOID), request.block(1));
        inner.bind(body, move |inner, outcome| {
            outcome.either().map_or_else(|error| handler.call(error), |_| inner.unit(outcome.clone()))
        })
    }

    fn control(&self, _: &Monad, f: Data) -> Option<Data> {
        Some(f.call(Data::function(|m| m)))
    }

    fn shortcut(&self) -> Option<Shortcut> {
        Some(Shortcut::Error)
    }
}
