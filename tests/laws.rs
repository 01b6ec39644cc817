//! The monad and lifting laws, for every transformer in random towers.

use dobos::layers::{ContT, EnvT, ErrorT, ListT, StateT};
use dobos::{Data, Laws, Monad, Request, Transformer};
use rstest::rstest;

fn ours() -> [Laws; 5] {
    let list = Laws::of(ListT).operation("choose").operation("fail");
    [Laws::of(ErrorT), Laws::of(EnvT), Laws::of(StateT), Laws::of(ContT), list]
}

#[rstest]
fn our_transformers_keep_the_laws(#[values(0, 1, 2, 3, 4)] subject: usize, #[values(0, 1)] seed: u64) {
    ours()[subject].clone().among(ours()).seed(seed).check().unwrap();
}

/// `StateT`, but for one mistake.
#[derive(Clone, Copy, PartialEq)]
enum Broken {
    BindForgetsTheState,
    LiftRunsTwice,
}

impl Transformer for Broken {
    fn name(&self) -> &str {
        "BrokenT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        StateT.unit(inner, a)
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        if *self != Self::BindForgetsTheState {
            return StateT.bind(inner, m, k);
        }
        inner.function(move |inner, state| {
            let k = k.clone();
            inner.bind(m.call(state.clone()), move |_, result| k.call(result.split().0).call(state.clone()))
        })
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        StateT.lift(inner, if *self == Self::LiftRunsTwice { inner.bind(m.clone(), move |_, _| m.clone()) } else { m })
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        StateT.run(inner, m)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        StateT.perform(inner, request)
    }

    fn control(&self, inner: &Monad, f: Data) -> Option<Data> {
        StateT.control(inner, f)
    }
}

#[rstest]
#[case(Broken::BindForgetsTheState, "right identity")]
#[case(Broken::LiftRunsTwice, "lift of bind")]
fn a_broken_transformer_is_rejected_in_the_smallest_tower(#[case] broken: Broken, #[case] law: &str) {
    let verdict = Laws::of(broken).operation("get").operation("put").among(ours()).check().unwrap_err();
    assert_eq!((verdict.law, verdict.tower.as_str()), (law, "BrokenT(Id)"), "{verdict}");
}
