//! How the cycle collector sees what a thing holds.

use super::{ByAddress, address};
use std::rc::Rc;

/// Lists the values that a thing owns, so that cycles through it can be collected.
///
/// Leaving a value out is safe, though a cycle through it then stays. Never list one twice, or one that is shared
/// unseen, as the entries of a persistent map are; share through an [`Rc`], which is traced as one thing.
///
/// ```
/// # use dobos_kernel::{Trace, Tracer, Value};
/// struct Labelled {
///     label: String,
///     parts: Vec<Value>,
/// }
///
/// impl Trace for Labelled {
///     fn trace(&self, tracer: &mut Tracer) {
///         self.parts.trace(tracer);
///     }
/// }
/// ```
pub trait Trace: 'static {
    /// Call `trace` on each field that may hold a value. By default there is none.
    fn trace(&self, _tracer: &mut Tracer) {}
}

/// One walk of the cycle collector; see [`Trace`].
#[derive(Default)]
pub struct Tracer {
    pub(super) shared: ByAddress<Shared>,
    pub(super) waiting: Vec<Rc<dyn Trace>>,
    pub(super) marking: bool,
}

pub(super) struct Shared {
    pub(super) thing: Rc<dyn Trace>,
    /// References that the walk has not met, which therefore come from outside.
    pub(super) unexplained: usize,
    pub(super) alive: bool,
}

impl<T: Trace> Trace for Rc<T> {
    fn trace(&self, tracer: &mut Tracer) {
        let references = Rc::strong_count(self);
        // What has one owner lives and dies with it, and needs no record.
        if references > 1 {
            let shared = tracer.shared.get_mut(&address(self));
            match shared {
                Some(shared) if tracer.marking && !shared.alive => shared.alive = true,
                Some(shared) => {
                    shared.unexplained = shared.unexplained.saturating_sub(1);
                    return;
                }
                None => {
                    let shared = Shared { thing: self.clone(), unexplained: references - 1, alive: tracer.marking };
                    tracer.shared.insert(address(self), shared);
                }
            }
        }
        tracer.waiting.push(self.clone());
    }
}

impl<T: Trace> Trace for Option<T> {
    fn trace(&self, tracer: &mut Tracer) {
        if let Some(inner) = self {
            inner.trace(tracer);
        }
    }
}

impl<T: Trace + ?Sized> Trace for Box<T> {
    fn trace(&self, tracer: &mut Tracer) {
        (**self).trace(tracer);
    }
}

impl<T: Trace> Trace for [T] {
    fn trace(&self, tracer: &mut Tracer) {
        self.iter().for_each(|item| item.trace(tracer));
    }
}

impl<T: Trace> Trace for Vec<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.as_slice().trace(tracer);
    }
}

impl<T: Trace, const N: usize> Trace for [T; N] {
    fn trace(&self, tracer: &mut Tracer) {
        self.as_slice().trace(tracer);
    }
}

macro_rules! tuples {
    ($(($($part:ident $index:tt),*))*) => {$(
        impl<$($part: Trace),*> Trace for ($($part,)*) {
            fn trace(&self, tracer: &mut Tracer) {
                $(self.$index.trace(tracer);)*
            }
        }
    )*};
}
tuples!((A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4) (A 0, B 1, C 2, D 3, E 4, F 5));

macro_rules! leaves {
    ($($leaf:ty),*) => {$(impl Trace for $leaf {})*};
}
leaves!((), bool, char, u32, u64, usize, i64, String, &'static str);
