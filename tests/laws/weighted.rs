//! A transformer with no `control`: a choice between branches, each with a weight.

use dobos::layers::ListT;
use dobos::{Data, Monad, Request, Transformer, Value};

/// `WeightedT m a = weight → ListT m (a, weight)`, with `flip`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WeightedT {
    Sound,
    BindDropsTheSecondBranch,
    LiftResetsTheWeight,
}

const WHOLE: i64 = 1 << 40;

/// The branches of a `flip`, or else a computation.
struct Flip([Data; 2]);

fn branches(inner: &Monad) -> Monad {
    inner.under(Box::new(ListT))
}

fn start(inner: &Monad, m: &Data, weight: Data) -> Data {
    let Some(Flip(both)) = m.downcast() else { return m.call(weight) };
    let both = both.clone();
    branches(inner).bind(ListT.perform(inner, &Request::new("choose", 2)), move |_, index| {
        both[index.value().as_int().unwrap() as usize].call(weight.clone())
    })
}

impl Transformer for WeightedT {
    fn name(&self) -> &str {
        "WeightedT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        branches(inner).function(move |list, weight| list.unit(Data::pair(a.clone(), weight)))
    }

    fn bind(&self, inner: &Monad, mut m: Data, k: Data) -> Data {
        if let (Self::BindDropsTheSecondBranch, Some(Flip([first, _]))) = (self, m.clone().downcast()) {
            m = first.clone();
        }
        let inner = inner.clone();
        branches(&inner).function(move |list, weight| {
            let (inner, k) = (inner.clone(), k.clone());
            list.bind(start(&inner, &m, weight), move |_, result| {
                let (a, weight) = result.split();
                start(&inner, &k.call(a), weight)
            })
        })
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        let resets = *self == Self::LiftResetsTheWeight;
        inner.function(move |inner, weight| {
            let weight = if resets { WHOLE.into() } else { weight };
            ListT.lift(inner, inner.map(m.clone(), move |a| Data::pair(a, weight.clone())))
        })
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        let weighted = branches(inner).map(start(inner, &m, WHOLE.into()), |result| {
            let (a, weight) = result.split();
            Value::cons(a.value(), weight.value()).into()
        });
        ListT.run(inner, weighted)
    }

    fn perform(&self, inner: &Monad, _flip: &Request) -> Data {
        Data::new(Flip([0, 1].map(|side| {
            branches(inner).function(move |list, weight| {
                list.unit(Data::pair(side.into(), (weight.value().as_int().unwrap() / 2).into()))
            })
        })))
    }
}
