//! Dropping a long chain in bounded machine stack.

use super::{Trace, Tracer};
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ops::Deref;

const MAX_DEPTH: u32 = 64;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static POSTPONED: Cell<bool> = const { Cell::new(false) };
    static LATER: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Drop `thing` now or, if many drops are already under way, when the outermost of them ends.
#[inline]
pub(crate) fn release<T: 'static>(thing: T) {
    if DEPTH.get() >= MAX_DEPTH {
        postpone(Box::new(thing));
    } else {
        release_in_place(|| drop(thing));
    }
}

/// Run `dropping` as one level of a drop, unless many are already under way; say whether it ran.
#[inline(always)]
pub(crate) fn release_in_place(dropping: impl FnOnce()) -> bool {
    let depth = DEPTH.get();
    if depth >= MAX_DEPTH {
        return false;
    }
    DEPTH.set(depth + 1);
    dropping();
    if depth == 0 && POSTPONED.get() {
        catch_up();
    }
    DEPTH.set(depth);
    true
}

#[cold]
fn postpone(thing: Box<dyn Any>) {
    POSTPONED.set(true);
    let mut thing = Some(thing);
    // While a thread ends there may be no queue, and a leak is better than an overflow.
    let _ = LATER.try_with(|later| later.borrow_mut().extend(thing.take()));
    std::mem::forget(thing);
}

#[cold]
fn catch_up() {
    while let Ok(Some(thing)) = LATER.try_with(|later| later.borrow_mut().pop()) {
        drop(thing);
    }
    POSTPONED.set(false);
}

/// A `T` that is dropped without deep recursion. Wrap each link of a chain of `Rc`s or `Box`es in it.
///
/// Chains that pass through a [`Value`](crate::Value) need none.
#[derive(Clone, Debug)]
pub struct Deep<T: 'static>(Option<T>);

impl<T> Deep<T> {
    /// Wrap `inner`.
    pub fn new(inner: T) -> Self {
        Self(Some(inner))
    }
}

impl<T> Deref for Deep<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_ref().expect("emptied only by its own drop")
    }
}

impl<T> Drop for Deep<T> {
    #[inline]
    fn drop(&mut self) {
        release(self.0.take());
    }
}

impl<T: Trace> Trace for Deep<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}
