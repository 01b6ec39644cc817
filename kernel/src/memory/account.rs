//! An approximate count of the bytes that guest programs hold on this thread.

use std::cell::Cell;

thread_local! {
    static LIVE: Cell<isize> = const { Cell::new(0) };
}

#[inline]
pub(crate) fn charge(bytes: usize) {
    LIVE.set(LIVE.get().wrapping_add_unsigned(bytes));
}

#[inline]
pub(crate) fn refund(bytes: usize) {
    LIVE.set(LIVE.get().wrapping_sub_unsigned(bytes));
}

pub(crate) fn live() -> isize {
    LIVE.get()
}

/// Bytes that count against the memory limit for as long as this lives. For what grows, such as a buffer.
#[derive(Debug, Default)]
pub struct Allocation(Cell<usize>);

impl Allocation {
    /// Count `bytes`.
    #[inline]
    pub fn new(bytes: usize) -> Self {
        charge(bytes);
        Self(Cell::new(bytes))
    }

    /// Count `bytes` in place of what was counted before.
    pub fn resize(&self, bytes: usize) {
        refund(self.0.replace(bytes));
        charge(bytes);
    }
}

/// The copy counts as much again.
impl Clone for Allocation {
    fn clone(&self) -> Self {
        Self::new(self.0.get())
    }
}

impl Drop for Allocation {
    #[inline]
    fn drop(&mut self) {
        refund(self.0.get());
    }
}
