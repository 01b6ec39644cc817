//! Syntax that the forms of several layers are rewritten into.

use dobos_kernel::{Identifier, Span, Syntax, Value};

/// A name that no program can capture.
pub(crate) fn temporary(span: Span, name: &str) -> Syntax {
    Syntax::identifier(span, Identifier::fresh(name))
}

pub(crate) fn void(span: Span) -> Syntax {
    Syntax::literal(span, Value::VOID)
}

pub(crate) fn quoted(datum: &Syntax) -> Syntax {
    Syntax::form(datum.span(), "quote", [datum.clone()])
}

/// `(let ((name value)) body)`
pub(crate) fn binding(name: &Syntax, value: Syntax, body: Syntax) -> Syntax {
    let span = name.span();
    Syntax::form(span, "let", [Syntax::list(span, [Syntax::list(span, [name.clone(), value])]), body])
}

/// `(lambda formals body ...)`
pub(crate) fn lambda(span: Span, formals: Syntax, body: &[Syntax]) -> Syntax {
    Syntax::form(span, "lambda", [formals].into_iter().chain(body.iter().cloned()))
}
