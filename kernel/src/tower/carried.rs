//! Carrying a transformer's state from one run to the next.
//!
//! The function that `control` hands out runs a computation from the present state, so keeping it keeps the state.

use super::{Data, Monad};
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
        monad.bind(m, move |monad, a| {
            let carried = carried.clone();
            monad.control(monad.function(move |monad, run| {
                carried.0.borrow_mut().insert(level, run.clone());
                run.call(monad.unit(a.clone()))
            }))
        })
    }
}
