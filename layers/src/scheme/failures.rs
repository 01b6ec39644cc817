//! Failures that a handler can tell from others.

use dobos_kernel::{Failure, Symbol};

pub(crate) const READ_ERROR: &str = "read-error";
pub(crate) const FILE_ERROR: &str = "file-error";

/// A `signal` that the predicate of `sort` recognises. It needs no `exceptions` in the stack.
pub(crate) fn failure_of_sort(sort: &str, message: impl Into<String>) -> Failure {
    Failure::described(Symbol::new(sort).into(), message)
}
