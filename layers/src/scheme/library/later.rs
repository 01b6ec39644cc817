//! Work that must wait until the definitions before it are known.

use dobos_kernel::{Extension, Item, Object, Parser, Printer, Result, Span, Syntax, Trace, Value};

type Work = dyn Fn(&mut Parser<'_>) -> Result<Vec<Syntax>>;

struct Later(Box<Work>);

/// The definition that stands for the forms which `work` gives when the parser comes to it.
pub(crate) fn later(span: Span, work: impl Fn(&mut Parser<'_>) -> Result<Vec<Syntax>> + 'static) -> Syntax {
    Syntax::form(span, "%when-reached", [Syntax::literal(span, Value::object(Later(Box::new(work))))])
}

pub(crate) fn allow_later(ext: &mut Extension) {
    ext.shared("%when-reached", |ext| {
        ext.definition("(%when-reached work)", |p, form| {
            let [work] = form.exactly()?;
            let Later(work) = work.as_literal().and_then(Value::downcast).ok_or_else(|| form.malformed())?;
            work(p).map(Item::Splice)
        });
    });
}

impl Trace for Later {}

impl Object for Later {
    fn show(&self, out: &mut Printer) {
        out.opaque("syntax", "syntax");
    }
}
