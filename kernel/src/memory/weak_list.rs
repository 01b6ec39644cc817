//! A list that keeps nothing alive.

use std::rc::{Rc, Weak};

/// It forgets what has been dropped whenever it is full, so its length stays in step with what is alive.
pub(crate) struct WeakList<T>(Vec<Weak<T>>);

impl<T> Default for WeakList<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> WeakList<T> {
    pub(crate) fn push(&mut self, thing: &Rc<T>) {
        if self.0.len() == self.0.capacity() {
            self.0.retain(|thing| thing.strong_count() > 0);
            self.0.reserve(self.0.len());
        }
        self.0.push(Rc::downgrade(thing));
    }

    /// Oldest first.
    pub(crate) fn alive(&self) -> impl Iterator<Item = Rc<T>> {
        self.0.iter().filter_map(Weak::upgrade)
    }
}
