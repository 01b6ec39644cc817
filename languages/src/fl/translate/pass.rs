//! What M and S share: templates, and environments as functions from strings.
//!
//! A translated part has no free variable but `ρ`, `σ` and the preludes' names, so no template can capture one.

use crate::fl::expr::Expr;
use dobos_kernel::{Error, Language, Limits, Result, Source, Span, Symbol, descend};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

/// `unbound` is free on purpose.
pub(super) const PRELUDE: &str = "
    let empty = λs. (false, null) in
    let lookup = λr s. let y = r s in if #1 y then #2 y else unbound in
    let untag = λt v. if #1 v = t then #2 v else hd [] in REST";

/// For the memory limit: a node, its layout and its text.
const BYTES_PER_NODE: usize = 256;

pub(super) struct Pass {
    fl: Language,
    limits: Limits,
    /// Whether to keep the administrative redexes.
    pub(super) is_verbatim: bool,
    templates: RefCell<FxHashMap<&'static str, Expr>>,
    nodes: Cell<usize>,
}

impl Pass {
    pub(super) fn new(fl: Language, limits: Limits, is_verbatim: bool) -> Self {
        Self { fl, limits, is_verbatim, templates: RefCell::default(), nodes: Cell::new(0) }
    }

    /// The FL text `template`, placed at `span`, with `holes` for its names in capitals, from left to right.
    pub(super) fn fill<const N: usize>(&self, span: Span, template: &'static str, holes: [Expr; N]) -> Result<Expr> {
        let mut templates = self.templates.borrow_mut();
        if !templates.contains_key(template) {
            let forms = self.fl.read(&Source::new("template", template), &Limits::default())?;
            let read = Expr::read(forms.first().ok_or_else(|| Error::language("an empty template"))?)?;
            templates.insert(template, placeless(&read));
        }
        self.nodes.set(self.nodes.get() + templates[template].size());
        if self.nodes.get() > self.limits.memory / BYTES_PER_NODE {
            return Err(self.limits.out_of_memory());
        }
        Ok(filled(span, &templates[template], &mut holes.into_iter()))
    }

    /// `lookup ρ "x"`.
    pub(super) fn variable(&self, x: &Expr) -> Result<Expr> {
        self.fill(x.span(), "lookup ρ X", [key(x)])
    }

    /// `EXT(rest)`: `λs. if s = "x1" then (true, v1) else … rest s`. A slot with no name is skipped.
    pub(super) fn extension(&self, names: &[Symbol], rest: &str) -> Result<Expr> {
        let mut named = names.iter().enumerate().filter(|(_, name)| name.as_str() != "_");
        let otherwise = self.fill(Span::NONE, "R s", [Expr::name(rest)])?;
        let cases = named.try_rfold(otherwise, |otherwise, (index, name)| {
            let holes = [Expr::constant(name.as_str()), numbered("v", index), otherwise];
            self.fill(Span::NONE, "if s = X then (true, V) else REST", holes)
        })?;
        self.fill(Span::NONE, "λs. CASES", [cases])
    }

    /// `let ρ = EXT(ρ) in body`, for the names of `pattern`.
    pub(super) fn extended(&self, pattern: &Expr, body: Expr) -> Result<Expr> {
        match pattern.bound() {
            names if names.is_empty() && !self.is_verbatim => Ok(body),
            names => self.fill(Span::NONE, "let ρ = EXT in BODY", [self.extension(&names, "ρ")?, body]),
        }
    }

    /// `letrec ρ = EXT(r) and bindings in body`, for the names of the `(x, e)` in `source`.
    pub(super) fn recursive(&self, span: Span, source: &[Expr], bindings: Vec<Expr>, body: Expr) -> Result<Expr> {
        let environment = [Expr::name("ρ"), self.extension(&names_of(source), "r")?];
        Ok(Expr::form(span, "letrec", environment.into_iter().chain(bindings).chain([body])))
    }
}

fn placeless(template: &Expr) -> Expr {
    match (template.as_name(), template.as_constant(), template.view()) {
        (Some(name), ..) => Expr::name(name.as_str()),
        (_, Some(value), _) => Expr::constant(value.clone()),
        (.., (keyword, parts)) => Expr::form(Span::NONE, keyword, parts.iter().map(placeless)),
    }
}

fn is_hole(part: &Expr) -> bool {
    part.as_name().is_some_and(|name| name.as_str().starts_with(|c: char| c.is_ascii_uppercase()))
}

fn has_hole(part: &Expr) -> bool {
    is_hole(part) || part.parts().iter().any(has_hole)
}

/// It shares with the template whatever has no hole, such as `guard σ`.
fn filled(span: Span, template: &Expr, holes: &mut impl Iterator<Item = Expr>) -> Expr {
    let (keyword, parts) = template.view();
    match template {
        _ if is_hole(template) => holes.next().unwrap_or_else(|| template.clone()),
        _ if has_hole(template) => Expr::form(span, keyword, parts.iter().map(|part| filled(span, part, holes))),
        _ => template.clone(),
    }
}

/// The string that a name becomes.
pub(super) fn key(x: &Expr) -> Expr {
    x.as_name().map_or_else(|| x.clone(), |name| Expr::constant(name.as_str()))
}

/// `v1`, `v2` ..., counting from 0.
pub(super) fn numbered(letter: &str, index: usize) -> Expr {
    Expr::name(&format!("{letter}{}", index + 1))
}

/// The names of `x1, e1, x2, e2 ...`.
pub(super) fn names_of(bindings: &[Expr]) -> Vec<Symbol> {
    bindings.iter().step_by(2).filter_map(Expr::as_name).cloned().collect()
}

/// `P`: the pattern with `vi` for each `xi`, and `(_, q)` for each tuple `q`.
pub(super) fn pattern(p: &Expr) -> Expr {
    fn renamed(p: &Expr, count: &mut usize) -> Expr {
        match p.view() {
            ("tuple", parts) => {
                let inside = descend(|| p.with_parts(parts.iter().map(|part| renamed(part, count))));
                p.with_parts([Expr::name("_"), inside])
            }
            ("name", _) if !p.is_name("_") => numbered("v", std::mem::replace(count, *count + 1)),
            _ => p.clone(),
        }
    }
    renamed(p, &mut 0)
}
