//! Showing what a translated program gives as the original would: its values decoded, its errors in place.

use crate::fl::dialect::{self, Dialect};
use dobos_kernel::{Error, ErrorKind, Extension, Language, Layer, Object, Printer, Result, Source, Span, Trace, Value};
use std::cell::Cell;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct ReadBack {
    encodings: usize,
    /// Where the user's program last failed. S repeats an uncaught failure from its prelude, which has no place.
    last_failure: Rc<Cell<Span>>,
}

struct Opaque(&'static str);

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
        let Self { encodings, last_failure } = self.clone();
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
fn decoded(value: &Value, encodings: usize) -> Option<Value> {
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
        }
    }

    /// FL, printing as the dialect does.
    pub(super) fn language(&self) -> Result<Language> {
        dialect::fl()?.stack().clone().with(self.clone()).build()
    }

    pub(super) fn error(&self, error: Error, source: &Source) -> Error {
        let error = match error.place() {
            None if error.kind().is_catchable() => error.at(self.last_failure.get()).found_in(source),
            _ => error,
        };
        // The translation fails at its own free name, `unbound`.
        let Some(place) = error.place().filter(|_| error.kind() == ErrorKind::Unbound && self.encodings > 0) else {
            return error;
        };
        let name = source.text()[place.span().range()].rsplit('.').next().unwrap_or_default().trim();
        Error::new(ErrorKind::Unbound, format!("`{name}` is not bound")).at(place.span()).found_in(source)
    }
}
