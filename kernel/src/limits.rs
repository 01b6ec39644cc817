//! What a run may use.

use crate::{Error, Result, Span};

/// The limits of a run. Past one, it ends with an error of kind [`Limit`](crate::ErrorKind::Limit).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Procedure calls and loop turns, for each evaluation. Work that grows with an operand counts as many turns.
    /// None by default.
    pub fuel: Option<u64>,
    /// Bytes of guest data, counted approximately. 2 GiB by default.
    pub memory: usize,
    /// How deep a program's text may nest. 100,000 by default.
    pub nesting: usize,
    /// Bytes of a program's text. 64 MiB by default.
    pub source: usize,
}

/// One of the [`Limits`]; see [`Error::limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::fuel`].
    Fuel,
    /// [`Limits::memory`].
    Memory,
    /// [`Limits::nesting`].
    Nesting,
    /// [`Limits::source`].
    Source,
}

impl Default for Limits {
    fn default() -> Self {
        Self { fuel: None, memory: 2 << 30, nesting: 100_000, source: 64 << 20 }
    }
}

impl Limits {
    /// Refuse a text of `bytes` if it is too long.
    pub fn check_source(&self, bytes: usize) -> Result<()> {
        // Positions are 32 bits wide.
        let allowed = self.source.min(u32::MAX as usize);
        let message = || format!("the source is longer than {allowed} bytes");
        if bytes > allowed { Err(Error::past(Limit::Source, message())) } else { Ok(()) }
    }

    /// Refuse text at `span` that is nested `depth` deep, if that is too deep.
    pub(crate) fn check_nesting(&self, depth: usize, span: Span) -> Result<()> {
        let message = || format!("the program nests more than {} deep", self.nesting);
        if depth > self.nesting { Err(Error::past(Limit::Nesting, message()).at(span)) } else { Ok(()) }
    }

    /// The error for running out of fuel.
    pub fn out_of_fuel(&self) -> Error {
        let message = format!("out of fuel after {} calls and loop turns", self.fuel.unwrap_or(u64::MAX));
        Error::past(Limit::Fuel, message)
    }

    /// The error for running out of memory.
    pub fn out_of_memory(&self) -> Error {
        Error::past(Limit::Memory, format!("the run needs more than {} bytes", self.memory))
    }
}

/// Run one level of a recursive pass over a program's text, on a new piece of machine stack if this one is short.
#[inline]
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
