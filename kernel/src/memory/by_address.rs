//! Tables whose keys are addresses.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, Hasher};
use std::rc::Rc;

pub(crate) fn address<T: ?Sized>(thing: &Rc<T>) -> usize {
    Rc::as_ptr(thing).cast::<()>().addr()
}

pub(crate) type ByAddress<V> = HashMap<usize, V, BuildHasherDefault<Neighbourly>>;

/// Keeps neighbours in memory near each other in the table. A walk over a large heap mostly goes from neighbour to
/// neighbour, and would otherwise miss the cache at every step.
#[derive(Default)]
pub(crate) struct Neighbourly(u64);

impl Hasher for Neighbourly {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = self.0 << 8 | u64::from(byte));
    }

    #[inline]
    fn write_usize(&mut self, address: usize) {
        self.0 = address as u64;
    }

    /// The low bits choose the bucket, and the top seven tell the keys of one group apart.
    #[inline]
    fn finish(&self) -> u64 {
        let (block, within) = (self.0 >> 12, self.0 >> 4 & 0xff);
        rustc_hash::FxBuildHasher.hash_one(block).wrapping_add(within).wrapping_add(within << 56)
    }
}
