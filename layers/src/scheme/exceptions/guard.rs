//! `guard` and `try`: handlers that unwind first.

use super::{ErrorObject, Handlers};
use crate::effects::try_term::Try;
use crate::scheme::derived::cond;
use crate::scheme::rewriting::temporary;
use dobos_kernel::{Binder, Comp, Control, Cx, Extension, Form, Object, Parser, Printer, Result, Syntax, Term};
use dobos_kernel::{Trace, Tracer, Value, Variable};

struct Guard {
    body: Term,
    /// What was raised, and the way back to where that was.
    variables: [Variable; 2],
    clauses: Term,
    /// Whether some clause is sure to apply, so that no way back is needed.
    is_total: bool,
}

/// The body of a `try`, which takes whatever is raised in it.
struct Signalling(Term);

/// What passes between these forms and a `raise`. No program sees one.
enum Notice {
    /// Among the handlers: the continuation of a `guard`'s body, and whether the guard is total.
    Guarding(Value, bool),
    /// Among the handlers: the innermost wind outside a `try`.
    Trying(Value),
    /// Thrown to a `guard`: the values of its variables.
    Caught([Value; 2]),
}

pub(super) fn extend(ext: &mut Extension, handlers: Handlers) {
    ext.form("(guard (x (c e ...) ...) body ...)", guard);
    ext.meaning(move |c, Guard { body, variables, clauses, is_total }| {
        c.require(Control::Callcc)?;
        let (parts, is_total) = ((c.operand(body)?, c.binder(variables, |c| c.tail(clauses))?), *is_total);
        Ok(c.clause(parts, move |cx, (body, clauses)| {
            let guarded =
                |cx: &mut Cx, k| handlers.install(cx, Value::object(Notice::Guarding(k, is_total)), |cx| cx.eval(body));
            cx.bind(|cx| cx.callcc(guarded), clauses, finish)
        }))
    });

    if ext.has("signal") {
        ext.overriding(|ext| {
            ext.form("(try e (catch x handler))", |p, form| {
                Try::parse(p, form).map(|parsed| Term::new(Try { body: Term::new(Signalling(parsed.body)), ..parsed }))
            });
        });
        ext.meaning(move |c, Signalling(body)| {
            let body = c.operand(body)?;
            Ok(c.clause(body, move |cx, body| {
                // With no handler to hide and no wind to stay in, a raise goes to the error transformer anyway.
                if !cx.has_contexts() {
                    return cx.eval(body);
                }
                handlers.install(cx, Value::object(Notice::Trying(handlers.winds.present(cx))), |cx| cx.eval(body))
            }))
        });
    }
}

fn guard(p: &mut Parser<'_>, form: &Form<'_>) -> Result<Term> {
    let (([handler], body), span) = (form.with_body()?, form.span());
    let (name, clauses) = handler.expect_list()?.split_first().ok_or_else(|| form.malformed())?;
    let body = p.body(body)?;
    p.scope(|p| {
        let way_back = temporary(span, "raise");
        let variables = [p.declare(name)?, p.declare(&way_back)?];
        let is_total = clauses
            .iter()
            .filter_map(|clause| clause.as_list()?.first())
            .any(|test| test.as_literal().and_then(Value::as_bool) == Some(true) || p.is_keyword(test, "else"));
        let clauses = cond(p, clauses, Syntax::form(span, "throw", [way_back, Syntax::literal(span, false)]))?;
        Ok(Term::new(Guard { body, variables, clauses: p.term(&clauses)?, is_total }))
    })
}

fn finish(cx: &mut Cx, clauses: &Binder, outcome: Value) -> Comp {
    let Some(Notice::Caught(values)) = outcome.downcast() else { return Ok(outcome) };
    cx.enter(clauses, values.clone())
}

/// Give `raised` to the `guard` or `try` that put `notice` among the handlers.
pub(super) fn handle(cx: &mut Cx, handlers: Handlers, notice: &Value, raised: &Value) -> Comp {
    let deliver =
        |cx: &mut Cx, k: &Value, way_back| cx.throw(k, Value::object(Notice::Caught([raised.clone(), way_back])));
    match notice.downcast() {
        Some(Notice::Guarding(k, true)) => deliver(cx, k, Value::VOID),
        // With no clause that applies, the next handler is asked, back here.
        Some(Notice::Guarding(k, false)) => cx.bind(
            |cx| cx.callcc(|cx, way_back| deliver(cx, k, way_back)),
            raised,
            move |cx, raised, _| handlers.outside(cx, |cx| handlers.ask(cx, raised)),
        ),
        Some(Notice::Trying(wind)) => unwind(cx, handlers, wind.clone(), raised),
        _ => cx.mismatch("a handler", notice),
    }
}

/// Leave every wind inside `wind`, and let the error transformer do the rest.
pub(super) fn unwind(cx: &mut Cx, handlers: Handlers, wind: Value, raised: &Value) -> Comp {
    cx.bind(|cx| handlers.winds.travel(cx, wind), raised, |cx, raised, _| cx.raise(ErrorObject::uncaught(cx, raised)))
}

impl Trace for Notice {
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Self::Guarding(value, _) | Self::Trying(value) => value.trace(tracer),
            Self::Caught(values) => values.trace(tracer),
        }
    }
}

impl Object for Notice {
    fn show(&self, out: &mut Printer) {
        match self {
            Self::Caught([raised, _]) => out.value(raised.clone()),
            _ => out.opaque("handler", "handler"),
        };
    }
}
