//! `import`, `environment` and `cond-expand`. A program has every standard name, so there only a new one has any effect.

use super::exports::{LEFT_OUT, LIBRARIES, R5RS, R5RS_SYNTAX, is_standard};
use crate::arguments::all;
use crate::scheme::eval::{Imports, alias, environment};
use dobos_kernel::{Allocation, Comp, Cx, Extension, Form, Parser, Primitive, Result, Symbol, Syntax, Value, descend};
use std::borrow::Cow;

const FEATURES: [&str; 6] = ["r7rs", "dobos", "exact-closed", "ratios", "ieee-float", "full-unicode"];

/// A name as it is imported, and the name that the library has for it.
type Import = (Cow<'static, str>, &'static str);

pub(super) fn extend(ext: &mut Extension) {
    ext.rewrite("(import (scheme base) ...)", import);
    ext.primitive(Primitive::new("(environment import-set ...)", 0.., importing));
    for (usage, names) in [("(scheme-report-environment 5)", R5RS), ("(null-environment 5)", R5RS_SYNTAX)] {
        ext.primitive(Primitive::new(usage, 0..=1, move |cx, args| {
            all(cx, "the version 5", args, |version| version.as_int() == Some(5))?;
            Ok(environment(unchanged(names).collect(), is_standard))
        }));
    }
    ext.rewrite("(cond-expand (requirement body ...) ...)", cond_expand);
    ext.primitive(Primitive::new("(features)", 0, |_, _| {
        Ok(Value::list(FEATURES.map(|name| Symbol::new(name).into())))
    }));
}

fn import(p: &mut Parser<'_>, form: &Form<'_>) -> Result<Syntax> {
    let mut aliases = Vec::new();
    for set in form.operands() {
        p.tick().map_err(|error| error.at(set.span()))?;
        let new = imports(set)?.into_iter().filter(|(name, original)| name != original);
        aliases.extend(new.map(|(name, original)| alias(Syntax::name(form.span(), &name), original)));
    }
    Ok(Syntax::form(form.span(), "begin", aliases))
}

fn importing(cx: &mut Cx, sets: &[Value]) -> Comp {
    let (mut names, counted) = (Imports::default(), Allocation::default());
    for set in sets {
        let set = Syntax::from_value(cx.span(), set, cx.limits());
        names.extend(set.and_then(|set| imports(&set)).or_else(|error| cx.report(error))?);
        counted.resize(names.len() * (size_of::<Import>() + LONGEST_NAME));
        cx.tick()?;
        cx.reserve(0)?;
    }
    Ok(environment(names, is_standard))
}

fn unchanged(names: &'static str) -> impl Iterator<Item = Import> {
    names.split_ascii_whitespace().map(|name| (name.into(), name))
}

/// No name that anyone types is longer, and a longer prefix would be copied for each of hundreds.
const LONGEST_NAME: usize = 256;

fn imports(set: &Syntax) -> Result<Vec<Import>> {
    let (how, inner, operands) = match set.expect_list()? {
        [how, inner, operands @ ..] if inner.as_list().is_some() => (how, inner, operands),
        _ => return Ok(unchanged(library(set)?).collect()),
    };
    let mut all = descend(|| imports(inner))?;
    let find = |name: &Syntax| {
        let place = all.iter().position(|(imported, _)| name.as_name() == Some(&**imported));
        place.ok_or_else(|| name.error(format!("there is no `{name:?}` in what this imports from")))
    };
    let spelling = |name: &Syntax| name.expect_identifier().map(|name| name.symbol().to_string());
    match (how.as_name(), operands) {
        (Some(how @ ("only" | "except")), names) => {
            let (places, mut index) = (names.iter().map(find).collect::<Result<Vec<_>>>()?, 0..);
            all.retain(|_| index.next().is_some_and(|index| places.contains(&index)) == (how == "only"));
        }
        (Some("prefix"), [prefix]) => {
            let text = spelling(prefix)?;
            if all.iter().any(|(name, _)| text.len() + name.len() > LONGEST_NAME) {
                return Err(prefix.error("this prefix makes the names too long"));
            }
            for (name, _) in all.iter_mut() {
                name.to_mut().insert_str(0, &text);
            }
        }
        (Some("rename"), pairs) => {
            let change = |pair: &Syntax| pair.expect_items().and_then(|[old, new]| Ok((find(old)?, spelling(new)?)));
            for (place, new) in pairs.iter().map(change).collect::<Result<Vec<_>>>()? {
                all[place].0 = new.into();
            }
        }
        _ => return Err(set.error("an import is a library, or one inside only, except, prefix or rename")),
    }
    Ok(all)
}

/// The names that the library called `name` exports.
fn library(name: &Syntax) -> Result<&'static str> {
    let standard = name.expect_items().ok().filter(|[first, _]| first.as_name() == Some("scheme"));
    let standard = standard.and_then(|[_, second]| second.as_name()).unwrap_or_default();
    if let Some((_, what, _)) = LEFT_OUT.iter().find(|(library, ..)| *library == standard) {
        return Err(name.error(format!("{name:?} cannot be imported: {what} are not supported")));
    }
    LIBRARIES.iter().find(|(library, _)| *library == standard).map(|(_, names)| *names).ok_or_else(|| {
        let known = LIBRARIES.map(|(library, _)| library).join(", ");
        name.error(format!("there is no library {:.60}", name.to_value()))
            .with_hint(format!("(scheme ...) has {known}"))
    })
}

fn cond_expand(p: &mut Parser<'_>, form: &Form<'_>) -> Result<Syntax> {
    for clause in form.operands() {
        let (requirement, body) = clause.expect_list()?.split_first().ok_or_else(|| form.malformed())?;
        if requirement.as_name() == Some("else") || is_met(p, requirement)? {
            return Ok(Syntax::form(clause.span(), "begin", body.iter().cloned()));
        }
    }
    Ok(Syntax::form(form.span(), "begin", []))
}

fn is_met(p: &mut Parser<'_>, requirement: &Syntax) -> Result<bool> {
    if let Some(feature) = requirement.as_name() {
        return Ok(FEATURES.contains(&feature));
    }
    p.tick().map_err(|error| error.at(requirement.span()))?;
    let mut each = |parts: &[Syntax]| -> Result<Vec<bool>> {
        parts.iter().map(|part| p.nested(part, |p| is_met(p, part))).collect()
    };
    match requirement.expect_list()?.split_first().and_then(|(head, parts)| Some((head.as_name()?, parts))) {
        Some(("and", parts)) => Ok(!each(parts)?.contains(&false)),
        Some(("or", parts)) => Ok(each(parts)?.contains(&true)),
        Some(("not", part @ [_])) => Ok(each(part)?.contains(&false)),
        Some(("library", [name])) => Ok(library(name).is_ok()),
        _ => Err(requirement.error("a requirement is a feature, or is made with and, or, not or library")),
    }
}
