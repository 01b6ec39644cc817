//! What the transformers of the shape `(a → m r) → m r` have in common. `next` is the continuation.

use dobos_kernel::{Data, Monad};

pub(crate) fn unit(inner: &Monad, a: Data) -> Data {
    inner.function(move |inner, next| inner.pass(a.clone(), next))
}

pub(crate) fn bind(m: Data, k: Data) -> Data {
    Data::function(move |next| {
        let k = k.clone();
        m.call(Data::function(move |a| k.call(a).call(next.clone())))
    })
}

pub(crate) fn lift(inner: &Monad, m: Data) -> Data {
    inner.function(move |inner, next| inner.chain(m.clone(), next))
}

/// Run `m` with nothing to follow it.
pub(crate) fn delimited(inner: &Monad, m: &Data) -> Data {
    m.call(inner.function(Monad::unit))
}
