//! Showing the cycle collector the fields of a struct.

/// Implement `Trace` for a struct, given the fields that may hold values.
macro_rules! traced {
    ($name:ty: $($field:tt),*) => {
        impl dobos_kernel::Trace for $name {
            fn trace(&self, tracer: &mut dobos_kernel::Tracer) {
                $(dobos_kernel::Trace::trace(&self.$field, tracer);)*
            }
        }
    };
}
pub(crate) use traced;
