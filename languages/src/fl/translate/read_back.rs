//! Showing what a translated program gives as the original would: its values decoded, its errors in place.

use super::wording::Wording;
use crate::fl::dialect::Dialect;
use crate::fl::expr::Expr;
use dobos_kernel::{Error, Extension, Language, Layer, Object, Printer, Result, Source, Span, Trace, Value};
use std::cell::Cell;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct ReadBack {
    encodings: usize,
    /// Where the user's program last failed. S repeats an uncaught failure from its prelude, which has no place.
    last_failure: Rc<Cell<Span>>,
    wording: Rc<Wording>,
}

/// A `ref` or a `module`.
pub(super) struct Opaque(pub(super) &'static str);

impl Trace for Opaque {}

impl Object for Opaque {
    fn show(&self, out: &mut Printer) {
        out.opaque(self.0, self.0);
    }
}

impl Layer for ReadBack {
    fn name(&self) -> &str {
        "read-back"
    }

    fn extend(&self, ext: &mut Extension) {
        let Self { encodings, last_failure, wording } = self.clone();
        ext.primitive(wording.primitive(encodings));
        ext.print_as(move |value| decoded(value, encodings));
        ext.on_failure(move |cx, failure| {
            if cx.span() != Span::NONE {
                last_failure.set(cx.span());
            }
            let Err(raised) = cx.raise::<std::convert::Infallible>(failure);
            raised
        });
    }
}

/// `value` with its outermost constructor decoded, if it is an encoding.
pub(super) fn decoded(value: &Value, encodings: usize) -> Option<Value> {
    let below = encodings.checked_sub(1)?;
    let plain = |value: Value| decoded(&value, below).unwrap_or(value);
    let value = plain(value.clone());
    let Some(pair) = value.as_vector() else { return Some(value) };
    Some(match pair.get(0)?.as_text()?.to_string().as_str() {
        "tuple" => plain(pair.get(1)?),
        "module" => Value::object(Opaque("module")),
        _ => Value::object(Opaque("ref")),
    })
}

impl ReadBack {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            encodings: usize::from(dialect.has_state) + usize::from(dialect.has_modules),
            last_failure: Rc::default(),
            wording: Rc::default(),
        }
    }

    /// FL, printing as the dialect does.
    pub(super) fn language(&self) -> Result<Language> {
        self.over(Dialect::FL)
    }

    /// The same for a target that is not yet plain FL.
    pub(super) fn over(&self, target: Dialect) -> Result<Language> {
        target.language()?.stack().clone().with(self.clone()).build()
    }

    /// `expr`, but that it [shows](Wording) each value that an encoding may stumble over.
    pub(super) fn watching(&self, expr: &Expr) -> Expr {
        self.wording.watching(expr)
    }

    pub(super) fn error(&self, error: Error, source: &Source) -> Error {
        let error = match error.place() {
            None if error.kind().is_catchable() => error.at(self.last_failure.get()).found_in(source),
            _ => error,
        };
        let Some(span) = error.place().map(|place| place.span()) else { return error };
        self.wording.of(&error, span).map_or(error, |reworded| reworded.at(span).found_in(source))
    }
}
