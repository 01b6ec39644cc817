//! Reference counts own the memory. These modules count it, free it without recursion, and find its cycles.

mod account;
mod collect;
mod release;
mod trace;

pub use account::Allocation;
pub(crate) use account::{charge, live, refund};
pub(crate) use collect::{Collector, Slots, address};
pub use release::Deep;
pub(crate) use release::{release, release_in_place};
pub use trace::{Trace, Tracer};
