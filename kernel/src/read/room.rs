//! The limits, as a reader keeps them before there is an interpreter to count for it.

use crate::memory::live;
use crate::{Error, Limit, Limits, Result, Span};

pub(crate) type NumeralCheck = fn(&str, &Limits) -> Result<()>;

pub(super) struct Room<'a> {
    limits: &'a Limits,
    /// The thread's count of bytes at which the text has filled the memory limit.
    full_at: isize,
}

impl<'a> Room<'a> {
    pub(super) fn new(limits: &'a Limits) -> Self {
        Self { limits, full_at: live().saturating_add_unsigned(limits.memory) }
    }

    /// Refuse to read on at `span`, which is nested `depth` deep, if a limit has been passed.
    pub(super) fn check(&self, depth: usize, span: Span) -> Result<()> {
        if live() > self.full_at {
            return Err(self.limits.out_of_memory().at(span));
        }
        self.limits.check_nesting(depth, span)
    }

    /// Refuse a word that is too long to be tried as a numeral, since converting one takes more than linear time.
    pub(super) fn check_word(&self, word: &str, checks: &[NumeralCheck], span: Span) -> Result<()> {
        if word.len() > (self.limits.memory / 256).max(1 << 20) {
            let message = format!("a word of {} bytes is too long for the memory limit", word.len());
            return Err(Error::past(Limit::Memory, message).at(span));
        }
        checks.iter().try_for_each(|check| check(word, self.limits)).map_err(|error| error.at(span))
    }
}
