//! The clauses of the translation `T`, after Figures 5 and 7 of Nakata's paper.

use super::encoding::Encoding;
use super::sites::Sites;
use super::target::{Piece, Target, row};
use crate::Program;
use dobos_kernel::{Syntax, descend};
use std::collections::HashMap;

pub(super) struct Clauses<'a> {
    text: &'a str,
    sites: &'a Sites,
    to: Target,
    used: HashMap<&'static str, usize>,
}

/// The parser has checked every shape.
fn items(syntax: &Syntax) -> &[Syntax] {
    syntax.as_list().unwrap_or_default()
}

fn name(syntax: &Syntax) -> String {
    syntax.as_name().map_or_else(|| syntax.to_value().to_string(), str::to_owned)
}

impl<'a> Clauses<'a> {
    pub(super) fn new(program: &'a Program, sites: &'a Sites) -> Self {
        Self { text: program.source().text(), sites, to: Target(program.language().notation()), used: HashMap::new() }
    }

    pub(super) fn form(&mut self, form: &Syntax) -> Piece {
        let (start, Some((head, operands))) = (form.span().range().start, items(form).split_first()) else {
            return "".into();
        };
        match (head.as_name().unwrap_or_default(), operands) {
            ("module-ref", [owner, path @ ..]) => {
                path.iter().fold(self.part(start, owner), |owner, key| self.select(owner, &self.spelled(key)))
            }
            ("functor", [parameter, body]) => {
                self.to.lambda(Piece::Original(parameter.span().range()), self.part(parameter.span().range().end, body))
            }
            ("seal", [module, signature]) => self.seal(self.part(start, module), signature),
            (_, [itself, fields @ ..]) => {
                let itself = (itself.as_name() != Some("_")).then_some(itself);
                let fields = fields.iter().filter_map(|field| self.field(field)).collect();
                let structure = self.structure(itself, fields);
                if self.sites.main == Some(form.span()) { self.select(structure, "main") } else { structure }
            }
            _ => "".into(),
        }
    }

    /// `T(e.f) = T(e).1.f.1`
    fn select(&self, owner: Piece, key: &str) -> Piece {
        if self.sites.encoding != Encoding::Guarded {
            return self.to.project(owner, &["1", key, "1"]);
        }
        self.to.project(self.to.apply(self.to.project(owner, &["1", key]), self.to.stable(Vec::new())), &["1"])
    }

    /// `F(core field e) = {T(e)}`
    fn field(&mut self, field: &Syntax) -> Option<(String, Piece)> {
        let [label, value] = items(field) else { return None };
        let (value, is_module) =
            (self.part(label.span().range().end, value), name(label).starts_with(char::is_uppercase));
        Some((
            self.spelled(label),
            if is_module { self.module_field(value) } else { self.to.record(vec![value], false) },
        ))
    }

    /// `F(module field e) = ⟨⌊c⌋ | c = T(e)⟩`
    fn module_field(&mut self, value: Piece) -> Piece {
        let c = self.fresh("c");
        self.to.letrec(self.to.stable(vec![(&c).into()]), vec![(c, value)])
    }

    /// `S(X; D1; ...) = ⟨X | X = ⌊r⌋, r = ...⟩`
    fn structure(&mut self, itself: Option<&Syntax>, fields: Vec<(String, Piece)>) -> Piece {
        let x = itself.map(|itself| self.renamed(itself)).unwrap_or_else(|| self.fresh("X"));
        let (to, r) = (self.to, self.fresh("r"));
        let mut bindings = vec![(x.clone(), to.stable(vec![(&r).into()]))];
        if self.sites.encoding == Encoding::PerModule {
            let slots: Vec<_> = fields.into_iter().map(|(label, field)| to.labelled(&label, field)).collect();
            let is_tall = slots.len() > 1;
            bindings.push((r, to.record(slots, is_tall)));
        } else {
            let (slots, steps) =
                if self.sites.encoding == Encoding::Guarded { self.guarded(fields) } else { self.chained(fields) };
            bindings.extend([(r, to.stable(slots))].into_iter().chain(steps));
        }
        to.letrec(x.into(), bindings)
    }

    /// `s1 = (⌊⌋; F(D1)), s2 = (s1; F(D2)), ...`
    fn chained(&mut self, fields: Vec<(String, Piece)>) -> (Vec<Piece>, Vec<(String, Piece)>) {
        let (to, mut before) = (self.to, self.to.stable(Vec::new()));
        let step = |(label, field): (String, Piece)| {
            let s = self.fresh("s");
            let before = std::mem::replace(&mut before, (&s).into());
            (to.labelled(&label, (&s).into()), (s, to.sequence(vec![before, field], 2)))
        };
        fields.into_iter().map(step).unzip()
    }

    /// The same, but `m` holds the number of the field in the making. Cells set it, so that a re-entry does not.
    fn guarded(&mut self, fields: Vec<(String, Piece)>) -> (Vec<Piece>, Vec<(String, Piece)>) {
        let (to, m, z, none) = (self.to, self.fresh("m"), self.fresh("z"), fields.len());
        let set = |k: usize| Piece::from(to.0.choose(format!("(set-box! {m} {k})"), format!("{m} := {k}")));
        let mut steps = vec![(m.clone(), to.0.choose(format!("(box {none})"), format!("ref {none}")).into())];
        let (mut slots, mut before) = (Vec::new(), to.stable(Vec::new()));
        for (k, (label, field)) in fields.into_iter().enumerate() {
            let [s, open, shut] = ["s", "open", "shut"].map(|stem| self.fresh(stem));
            let test = to.0.choose(format!("(if (< {k} (unbox {m})) {s} "), format!("(if {k} < !{m} then {s} else "));
            let cycle = to.letrec((&z).into(), vec![(z.clone(), (&z).into())]);
            slots.push(to.labelled(&label, to.lambda((&z).into(), row![test, cycle, ")"])));
            let step = vec![std::mem::replace(&mut before, (&s).into()), (&open).into(), field, (&shut).into()];
            steps.extend([(s, to.sequence(step, 3)), (open, set(k)), (shut, set(none))]);
        }
        (slots, steps)
    }

    /// `T((e : T)) = ⟨view | y = T(e)⟩`
    fn seal(&mut self, module: Piece, signature: &Syntax) -> Piece {
        let (to, y) = (self.to, self.fresh("y"));
        let view = descend(|| match items(signature) {
            [arrow, domain, range] if arrow.as_name() == Some("->") => {
                let a = self.fresh("a");
                let argument = self.seal((&a).into(), domain);
                to.lambda(a.into(), self.seal(to.apply((&y).into(), argument), range))
            }
            declarations => {
                let mut fields: Vec<_> =
                    declarations.iter().skip(1).map(|declared| self.declared(&y, declared)).collect();
                fields.push(("_".into(), to.record(vec![to.project((&y).into(), &["1"])], false)));
                self.structure(None, fields)
            }
        });
        to.letrec(view, vec![(y, module)])
    }

    /// `V(f)` is the module field `f = y.f`, and `V(f : T)` is `f = (y.f : T)`.
    fn declared(&mut self, y: &str, declaration: &Syntax) -> (String, Piece) {
        let label = self.spelled(items(declaration).first().unwrap_or(declaration));
        let mut value = self.select(y.into(), &label);
        if let [_, signature] = items(declaration) {
            value = self.seal(value, signature);
        }
        (label, self.module_field(value))
    }

    pub(super) fn variable(&self, variable: &Syntax) -> Piece {
        self.renamed(variable).into()
    }

    fn renamed(&self, variable: &Syntax) -> String {
        if self.sites.first_in(&variable.span().range()).is_none() {
            return self.spelled(variable);
        }
        let mut name = name(variable) + "*";
        while self.sites.words.contains(&name) {
            name.push('*');
        }
        name
    }

    fn spelled(&self, word: &Syntax) -> String {
        self.text.get(word.span().range()).map_or_else(|| name(word), str::to_owned)
    }

    /// `T(part)`. Its span leaves out any parentheses, which then stand between `after` and itself. A sealed
    /// tuple has none of its own.
    fn part(&self, after: usize, part: &Syntax) -> Piece {
        let bytes = part.span().range();
        let is_enclosed = self.text.get(after..bytes.start).is_some_and(|gap| gap.contains('('))
            || matches!(part.as_form(), Some(("tuple", _)));
        if is_enclosed && !self.to.is_sexp() { row!["(", Piece::Original(bytes), ")"] } else { Piece::Original(bytes) }
    }

    fn fresh(&mut self, stem: &'static str) -> String {
        let count = self.used.entry(stem).or_default();
        loop {
            *count += 1;
            let name = format!("{stem}{count}");
            if !self.sites.words.contains(&name) {
                return name;
            }
        }
    }
}
