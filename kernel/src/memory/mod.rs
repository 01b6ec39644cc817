//! Reference counts own the memory. These modules count it, free it without recursion, and find its cycles.

mod account;
mod by_address;
mod collect;
mod release;
mod trace;
mod weak_list;

pub use account::Allocation;
pub(crate) use account::{charge, live, refund};
pub(crate) use by_address::{ByAddress, address};
pub(crate) use collect::{Collector, Past, Slots};
pub use release::Deep;
pub(crate) use release::{release, release_in_place};
pub use trace::{Trace, Tracer};
pub(crate) use weak_list::WeakList;

/// A persistent map whose counts are not atomic.
pub(crate) type Map<K, V> = im::GenericOrdMap<K, V, im::shared_ptr::RcK>;
