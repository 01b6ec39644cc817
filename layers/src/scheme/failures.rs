//! Failures that a handler can tell from others.

use dobos_kernel::{Failure, Symbol};

pub(crate) const READ_ERROR: &str = "read-error";
pub(crate) const FILE_ERROR: &str = "file-error";

/// A `signal` that the predicate of `sort` recognises. It needs no `exceptions` in the stack.
pub(crate) fn failure_of_sort(sort: &str, message: impl Into<String>) -> Failure {
    Failure::described(Symbol::new(sort).into(), message)
}

/// What to say when the attempt to `verb` the file `name` has failed.
pub(crate) fn file_trouble(verb: &str, name: &str, cause: &std::io::Error) -> String {
    format!("cannot {verb} {name:.300}: {cause}")
}

pub(crate) fn file_error(verb: &str, name: &str, cause: &std::io::Error) -> Failure {
    failure_of_sort(FILE_ERROR, file_trouble(verb, name, cause))
}
