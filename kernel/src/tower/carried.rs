//! Carrying a transformer's state from one run to the next.
//!
//! The function that `control` hands out runs a computation from the present state, so keeping it keeps the state.

use super::{Data, Kind, Monad, Promise};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// By height in the tower, the state in which the last run that gave a value ended.
#[derive(Clone, Default)]
pub(crate) struct Carried(Rc<RefCell<FxHashMap<usize, Data>>>);

impl Carried {
    /// The computation `m` of `monad`, begun in the state that its top transformer was left in, and leaving its own.
    pub(super) fn through(&self, monad: &Monad, mut m: Data) -> Data {
        let level = monad.height();
        let earlier = self.0.borrow().get(&level).cloned();
        if let Some(run) = earlier {
            m = monad.control(Data::function(move |_| run.call(m.clone())));
        }
        let carried = self.clone();
        monad.bind(m, move |monad, a| carried.noting(monad, monad.unit(a)))
    }

    /// `next`, after the state of the top transformer has been noted.
    fn noting(&self, monad: &Monad, next: Data) -> Data {
        let (carried, level) = (self.clone(), monad.height());
        monad.control(Data::function(move |run| {
            carried.0.borrow_mut().insert(level, run.clone());
            run.call(next.clone())
        }))
    }

    /// `ending`, which may end the run, after noting every state that is promised. The fast engine keeps those in the
    /// interpreter, where they outlast an error.
    pub(crate) fn before(&self, tower: &Monad, ending: Data) -> Data {
        match self.promised_states(tower) {
            Some(note) => tower.bind(note, move |_, _| ending.clone()),
            None => ending,
        }
    }

    fn promised_states(&self, monad: &Monad) -> Option<Data> {
        let level = monad.height().checked_sub(1)?;
        let below = self.promised_states(monad.inner()).map(|note| monad.lift(note));
        let is_state = matches!(monad.transformer(level)?.promise(), Some(Promise { kind: Kind::State(_), .. }));
        if !is_state || !monad.has_control(level) {
            return below;
        }
        Some(self.noting(monad, below.unwrap_or_else(|| monad.unit(Data::VOID))))
    }
}
