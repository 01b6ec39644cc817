//! Learning what an order means by asking its tower.

use super::{Data, Misuse, Monad, Request, Shape, Shortcut};
use std::cell::Cell;
use std::rc::Rc;

/// A faulty transformer must not keep a probe running.
const MOST_STEPS: usize = 100_000;

/// Whether a jump of the transformer at `jumper` undoes a write to the state at `state`.
///
/// It runs `put false; around (put true; jump); get` and looks at what comes out.
pub(crate) fn rolls_back(tower: &Monad, state: usize, jumper: usize, shortcut: Shortcut) -> bool {
    let put = move |tower: &Monad, written: bool, next: Data| {
        tower.bind(tower.perform(state, &Request::new("put", written)), move |_, _| next.clone())
    };
    let monad = tower.clone();
    let around = if shortcut == Shortcut::Error {
        let body = put(tower, true, tower.perform(jumper, &Request::new("raise", Data::VOID)));
        Request::new("catch", Data::VOID).with_block(move |_| body.clone()).with_block(move |e| monad.unit(e))
    } else {
        Request::callcc(move |escape| put(&monad, true, escape.call(Data::VOID)))
    };
    let undone = Rc::new(Cell::new(false));
    let seen = undone.clone();
    let get = tower
        .bind(tower.perform(jumper, &around), move |tower, _| tower.perform(state, &Request::new("get", Data::VOID)));
    let look = tower.bind(get, move |tower, written| {
        seen.set(written.value().is_false());
        tower.abort(Data::VOID)
    });
    tower.probe(put(tower, false, look));
    undone.get()
}

/// Whether the second of the branches that `fork` makes starts without what the first wrote to the state at `state`.
pub(crate) fn branches_apart(tower: &Monad, state: usize, fork: Data) -> bool {
    let apart = Rc::new(Cell::new(false));
    let seen = apart.clone();
    let forked = tower.bind(tower.perform(state, &Request::new("put", false)), move |_, _| fork.clone());
    let get = tower.bind(forked, move |tower, _| tower.perform(state, &Request::new("get", Data::VOID)));
    tower.probe(tower.bind(get, move |tower, written| {
        seen.set(written.value().is_false());
        tower.perform(state, &Request::new("put", true))
    }));
    apart.get()
}

/// What sort of effect a transformer adds, as far as can be told without performing any.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Nature {
    /// A result comes with something else.
    State,
    /// A result comes bare, as with a reader.
    Plain,
    /// There may be no result, or many.
    Jump,
}

impl Monad {
    /// Run `m` for what it notes on its way.
    fn probe(&self, m: Data) {
        let mut steps = 0..MOST_STEPS;
        Misuse::take();
        let _outcome = Self::run_base(self.started(m), || steps.next().is_some());
        Misuse::take();
    }

    /// That of the transformer at `level`.
    pub(crate) fn nature(&self, level: usize) -> Nature {
        let Some(transformer) = self.transformer(level) else { return Nature::Plain };
        let alone = Self::default().under(dyn_clone::clone_box(transformer));
        let (unit, seen) = (alone.unit(Data::VOID), Rc::new(Cell::new(None)));
        let (is_function, result) = (unit.is_function(), seen.clone());
        let look = Self::default().function(move |base, run| {
            let seen = seen.clone();
            base.bind(run.call(unit.clone()), move |base, result| {
                seen.set(Some(result));
                base.abort(Data::VOID)
            })
        });
        alone.probe(alone.control(look));
        match (transformer.keeps_state(), result.take().map(|result| result.0)) {
            (Some(true), _) => Nature::State,
            (_, Some(Shape::Value(value))) if value.is_void() => Nature::Plain,
            (None, Some(Shape::Pair(_))) => Nature::State,
            (None, Some(_)) if is_function => Nature::State,
            _ => Nature::Jump,
        }
    }
}
