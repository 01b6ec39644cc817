//! Cycle collection by trial deletion. Every cycle passes through a slot that was written after it was made.

use super::trace::Shared;
use super::{Allocation, ByAddress, Trace, Tracer, address};
use crate::Value;
use smallvec::SmallVec;
use std::rc::{Rc, Weak};

/// A value with numbered slots that a store can write.
pub(crate) trait Slots: Trace {
    fn get(&self, slot: usize) -> Option<Value>;
    fn set(&self, slot: usize, value: Value);
    /// Let go of every value, which breaks each cycle through here.
    fn clear(&self) {}
}

/// By its owner's address, what a slot holds in other versions of a store.
pub(crate) type Past = ByAddress<SmallVec<[Rc<dyn Slots>; 1]>>;

#[derive(Default)]
pub(crate) struct Collector {
    written: Vec<Weak<dyn Slots>>,
    prune_at: usize,
    counted: Allocation,
}

/// For the memory limit: an entry of the list, and what a collection needs for it.
const SUSPECT_BYTES: usize = 128;

impl Collector {
    /// Remember that `owner` was written. Only such values have weak references, so one says that it is known.
    #[inline]
    pub(crate) fn suspect<T: Slots>(&mut self, owner: &Rc<T>) {
        if Rc::weak_count(owner) == 0 {
            self.add(Rc::<T>::downgrade(owner));
        }
    }

    /// The same, unless writing `value` there cannot close a cycle. The write that does close one finds a suspect.
    #[inline]
    pub(crate) fn suspect_for<T: Slots>(&mut self, owner: &Rc<T>, value: &Value) {
        if Rc::weak_count(owner) == 0 && (!value.is_leaf() || value.identity() == Some(address(owner))) {
            self.add(Rc::<T>::downgrade(owner));
        }
    }

    fn add(&mut self, owner: Weak<dyn Slots>) {
        // An entry keeps its owner's memory, and the latest die soonest. Let go of now, that is reused while it is cached.
        while self.written.pop_if(|latest| latest.strong_count() == 0).is_some() {}
        if self.written.len() >= self.prune_at {
            self.written.retain(|owner| owner.strong_count() > 0);
            self.prune_at = 2 * self.written.len() + 1024;
        }
        self.written.push(owner);
        self.counted.resize(SUSPECT_BYTES * self.written.len());
    }

    /// Break every cycle that nothing outside refers to. What is in `history` is alive only if its owner is, and is
    /// cleared with it.
    pub(crate) fn collect(&mut self, history: &Past) {
        let mut tracer = Tracer::default();
        tracer.shared.reserve(self.written.len() + history.len());
        for owner in self.written.iter().filter_map(Weak::upgrade) {
            let unexplained = Rc::strong_count(&owner) - 1;
            tracer.waiting.push(owner.clone());
            tracer.shared.insert(address(&owner), Shared { thing: owner, unexplained, alive: false });
        }
        walk(&mut tracer, history);

        tracer.marking = true;
        for root in tracer.shared.values_mut().filter(|shared| shared.unexplained > 0) {
            root.alive = true;
            tracer.waiting.push(root.thing.clone());
        }
        walk(&mut tracer, history);

        self.written.retain(|owner| {
            let Some(owner) = owner.upgrade() else { return false };
            let alive = tracer.shared.get(&address(&owner)).is_none_or(|shared| shared.alive);
            if !alive {
                owner.clear();
                for past in history.get(&address(&owner)).into_iter().flatten() {
                    past.clear();
                }
            }
            alive
        });
        self.counted.resize(SUSPECT_BYTES * self.written.len());
    }
}

fn walk(tracer: &mut Tracer, history: &Past) {
    while let Some(thing) = tracer.waiting.pop() {
        (*thing).trace(tracer);
        for past in history.get(&address(&thing)).into_iter().flatten() {
            (**past).trace(tracer);
        }
    }
}
