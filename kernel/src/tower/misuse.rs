//! Noticing that a transformer has used some [`Data`](super::Data) as what it is not.
//!
//! The methods of `Data` cannot fail, and what they give for a misuse could be dropped or turned into a guest value.
//! So the first misuse is noted here, and the run ends at its next step.

use crate::Error;
use std::cell::Cell;

#[derive(Clone)]
pub(crate) struct Misuse {
    /// The level of the transformer whose code noticed it. That one may have been handed the wrong thing.
    pub(crate) level: Option<usize>,
    pub(crate) found: &'static str,
    pub(crate) expected: &'static str,
    /// What the transformer has to say, if it has [given up](super::Data::failure) by itself.
    pub(crate) error: Option<Error>,
}

thread_local! {
    static ACTING: Cell<Option<usize>> = const { Cell::new(None) };
    static NOTED: Cell<Option<Misuse>> = const { Cell::new(None) };
}

/// The level of the transformer whose code is running, if any is.
#[inline]
pub(super) fn acting() -> Option<usize> {
    ACTING.get()
}

/// Run code of the transformer at `level`.
#[inline]
pub(super) fn acting_as<T>(level: Option<usize>, work: impl FnOnce() -> T) -> T {
    let outer = ACTING.replace(level);
    let done = work();
    ACTING.set(outer);
    done
}

impl Misuse {
    #[cold]
    pub(super) fn note(found: &'static str, expected: &'static str) {
        NOTED.set(NOTED.take().or(Some(Self { level: acting(), found, expected, error: None })));
    }

    #[cold]
    pub(super) fn note_error(error: Error) {
        NOTED.set(NOTED.take().or(Some(Self { level: acting(), found: "", expected: "", error: Some(error) })));
    }

    /// The first since this was last called.
    #[inline]
    pub(crate) fn take() -> Option<Self> {
        NOTED.take()
    }
}
