//! Templates for data.

use crate::pairs::{append, items};
use crate::scheme::rewriting::quoted;
use dobos_kernel::{Extension, Parser, Primitive, Result, Span, Syntax, Value};

pub(super) fn extend(ext: &mut Extension) {
    for (sign, name) in [("`", "quasiquote"), (",", "unquote"), (",@", "unquote-splicing")] {
        ext.token(sign, move |reader| {
            reader.datum().map(|datum| Some(Syntax::list(reader.span(), [Syntax::name(reader.span(), name), datum])))
        });
    }
    ext.rewrite("(quasiquote template)", |p, form| {
        let [template] = form.exactly()?;
        Ok(build(p, template, 0)?.unwrap_or_else(|| quoted(template)))
    });
    for usage in ["(unquote e)", "(unquote-splicing e)"] {
        ext.form(usage, |_, form| Err(form.syntax().error("a comma can stand only inside a quasiquote")));
    }
    ext.primitive(Primitive::new("%append", 0.., append));
    ext.primitive(Primitive::new("%vector", 1, |cx, args| items(cx, &args[0]).map(Value::vector)));
}

/// The expression that builds `template`, `depth` quasiquotes further in; `None` if it is a constant.
fn build(p: &mut Parser<'_>, template: &Syntax, depth: usize) -> Result<Option<Syntax>> {
    let span = template.span();
    p.tick().map_err(|error| error.at(span))?;
    p.nested(template, |p| {
        if let Some(items) = template.as_vector() {
            return Ok(list(p, span, items, None, depth)?.map(|list| Syntax::form(span, "%vector", [list])));
        }
        let Some((items, tail)) = template.as_dotted() else { return Ok(None) };
        // `(a . ,b)` has been read as `(a unquote b)`.
        let Some((before, [head, operand])) = items.split_last_chunk().filter(|_| tail.is_none()) else {
            return list(p, span, items, tail, depth);
        };
        match ["quasiquote", "unquote", "unquote-splicing"].into_iter().find(|keyword| p.is_keyword(head, keyword)) {
            None => list(p, span, items, tail, depth),
            Some(_) if !before.is_empty() => {
                list(p, span, before, Some(&Syntax::list(span, [head.clone(), operand.clone()])), depth)
            }
            Some("quasiquote") => list(p, span, items, None, depth + 1),
            Some(_) if depth > 0 => list(p, span, items, None, depth - 1),
            Some("unquote") => Ok(Some(operand.clone())),
            Some(_) => Err(template.error("`,@` can stand only among the items of a list or vector")),
        }
    })
}

/// `(%append (list e ...) spliced ... tail)`
fn list(
    p: &mut Parser<'_>,
    span: Span,
    items: &[Syntax],
    tail: Option<&Syntax>,
    depth: usize,
) -> Result<Option<Syntax>> {
    let (mut lists, mut run, mut is_constant) = (Vec::new(), Vec::new(), true);
    for item in items {
        // Among items, a comma may have any number of operands, as in R6RS. `,,@xs` makes such a one.
        let built = match item.as_list() {
            Some([head, operands @ ..]) if depth == 0 && p.is_keyword(head, "unquote") => {
                run.extend_from_slice(operands);
                is_constant = false;
                continue;
            }
            Some([head, operands @ ..]) if depth == 0 && p.is_keyword(head, "unquote-splicing") => {
                lists.push(Syntax::form(span, "list", run.drain(..)));
                lists.extend_from_slice(operands);
                is_constant = false;
                continue;
            }
            Some(parts @ [head, ..]) if parts.len() != 2 && is_comma(p, head) => {
                p.nested(item, |p| list(p, item.span(), parts, None, depth - 1))?
            }
            _ => build(p, item, depth)?,
        };
        is_constant &= built.is_none();
        run.push(built.unwrap_or_else(|| quoted(item)));
    }
    if !run.is_empty() {
        lists.push(Syntax::form(span, "list", run));
    }
    if let Some(tail) = tail {
        let built = build(p, tail, depth)?;
        is_constant &= built.is_none();
        lists.push(built.unwrap_or_else(|| quoted(tail)));
    }
    Ok(match lists.len() {
        _ if is_constant => None,
        1 => lists.pop(),
        _ => Some(Syntax::form(span, "%append", lists)),
    })
}

fn is_comma(p: &mut Parser<'_>, head: &Syntax) -> bool {
    p.is_keyword(head, "unquote") || p.is_keyword(head, "unquote-splicing")
}
