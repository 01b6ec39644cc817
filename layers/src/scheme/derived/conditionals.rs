//! Forms that stand for `if`.

use super::sequence;
use crate::scheme::rewriting::{binding, quoted, temporary, void};
use dobos_kernel::{Extension, Form, Parser, Primitive, Result, Syntax, Value};

pub(super) fn extend(ext: &mut Extension) {
    ext.overriding(|ext| {
        ext.form("(if c a [b])", |p, form| match form.operands() {
            [test, yes] => p.term(&Syntax::form(form.span(), "if", [test.clone(), yes.clone(), void(form.span())])),
            _ => form.as_before(p),
        });
    });
    ext.rewrite("(when c e ...)", |_, form| {
        let (([test], body), span) = (form.with_body()?, form.span());
        Ok(Syntax::form(span, "if", [test.clone(), sequence(span, body), void(span)]))
    });
    ext.rewrite("(unless c e ...)", |_, form| {
        let (([test], body), span) = (form.with_body()?, form.span());
        Ok(Syntax::form(span, "if", [test.clone(), void(span), sequence(span, body)]))
    });
    ext.rewrite("(cond (c e ...) (c => f) (else e ...))", |p, form| cond(p, form.operands(), void(form.span())));
    ext.rewrite("(case key ((datum ...) e ...) (else e ...))", case);

    let among = |key: &Value, data: &Value| Some(data.as_vector()?.has(key).into());
    ext.primitive(
        Primitive::new("%among", 2, move |_, args| Ok(among(&args[0], &args[1]).unwrap_or_default())).quick2(among),
    );
}

/// The clauses of a `cond`, with `otherwise` for when none applies.
pub(crate) fn cond(p: &mut Parser<'_>, clauses: &[Syntax], otherwise: Syntax) -> Result<Syntax> {
    clauses.iter().enumerate().try_rfold(otherwise, |rest, (index, clause)| {
        let span = clause.span();
        Ok(match clause.expect_list()? {
            [] => return Err(clause.error("a clause starts with a test")),
            [test, body @ ..] if p.is_keyword(test, "else") => sequence(span, last(clauses, index, body)?),
            [test] => Syntax::form(span, "or", [test.clone(), rest]),
            [test, body @ ..] => match receiver(p, body)? {
                Some(receiver) => {
                    let value = temporary(span, "test");
                    let call = Syntax::list(span, [receiver, value.clone()]);
                    binding(&value, test.clone(), Syntax::form(span, "if", [value.clone(), call, rest]))
                }
                None => Syntax::form(span, "if", [test.clone(), sequence(span, body), rest]),
            },
        })
    })
}

fn case(p: &mut Parser<'_>, form: &Form<'_>) -> Result<Syntax> {
    let (value, clauses) = form.operands().split_first().ok_or_else(|| form.malformed())?;
    let key = temporary(form.span(), "key");
    let choice = clauses.iter().enumerate().try_rfold(void(form.span()), |rest, (index, clause)| {
        let (span, (data, body)) =
            (clause.span(), clause.expect_list()?.split_first().ok_or_else(|| form.malformed())?);
        let call = receiver(p, body)?.map(|receiver| Syntax::list(span, [receiver, key.clone()]));
        let result = call.unwrap_or_else(|| sequence(span, body));
        // Old programs define `else` as true, and here no other name can stand.
        if data.as_name() == Some("else") || p.is_keyword(data, "else") {
            return last(clauses, index, body).map(|_| result);
        }
        let test = match data.expect_list()? {
            [only] => Syntax::form(span, "eq?", [key.clone(), quoted(only)]),
            several => Syntax::form(span, "%among", [key.clone(), Syntax::vector(span, several.to_vec())]),
        };
        Ok(Syntax::form(span, "if", [test, result, rest]))
    });
    Ok(binding(&key, value.clone(), choice?))
}

/// The `f` of `=> f`.
fn receiver(p: &mut Parser<'_>, body: &[Syntax]) -> Result<Option<Syntax>> {
    match body {
        [arrow, receiver] if p.is_keyword(arrow, "=>") => Ok(Some(receiver.clone())),
        [arrow, ..] if p.is_keyword(arrow, "=>") => Err(arrow.error("exactly one expression must follow `=>`")),
        _ => Ok(None),
    }
}

/// The `body` of the `else` clause at `index`.
fn last<'a>(clauses: &[Syntax], index: usize, body: &'a [Syntax]) -> Result<&'a [Syntax]> {
    let is_right = index + 1 == clauses.len() && !body.is_empty();
    if is_right { Ok(body) } else { Err(clauses[index].error("an `else` clause comes last, and has an expression")) }
}
