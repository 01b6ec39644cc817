//! The names of members: reading one, and listing some.

use dobos_kernel::{Result, Symbol, Syntax};

/// The name that `syntax` must be.
pub(crate) fn symbol(syntax: &Syntax) -> Result<Symbol> {
    syntax.expect_identifier().map(|name| name.symbol().clone())
}

/// The first few of `names`, for an event.
pub(crate) fn some_of<'a>(names: impl IntoIterator<Item = &'a Symbol>) -> String {
    names.into_iter().take(12).map(Symbol::as_str).collect::<Vec<_>>().join(", ")
}
