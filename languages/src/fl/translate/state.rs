//! S: the store is passed in and out of every expression.

use super::pass::{PRELUDE, Pass, numbered, pattern};
use crate::fl::expr::Expr;
use dobos_kernel::{Result, Span, descend};

/// `guard` makes a failure carry the store to its handler. If there is none, the last line repeats the operation
/// unguarded, which gives the original kind and payload.
const REST_OF_PRELUDE: &str = r#"
    let update = λσ l v. (#1 σ, λk. if k = l then v else #2 σ k) in
    let malloc = λσ v. (("ref", #1 σ), update (#1 σ + 1, #2 σ) (#1 σ) v) in
    let guard = λσ f. try f () catch k -> error (k, σ, f) in
    let ρ = empty in let σ = (0, null) in try #1 E catch k -> #3 k ()"#;

pub(super) fn program(pass: &Pass, e: &Expr) -> Result<Expr> {
    let body = Clause { pass, at: e.span() }.s(e)?;
    pass.fill(Span::NONE, PRELUDE, [pass.fill(Span::NONE, REST_OF_PRELUDE, [body])?])
}

#[derive(Clone, Copy)]
struct Clause<'a> {
    pass: &'a Pass,
    at: Span,
}

/// Where a clause uses the values of its operands, which decides what can be put there with no name.
#[derive(Clone, Copy, PartialEq)]
enum Uses {
    /// Once each, in order, before anything else.
    InOrder,
    /// The same, under one guard.
    Guarded,
    Anywhere,
}

impl Clause<'_> {
    /// `S[e]`, a pair of a value and a store.
    fn s(self, e: &Expr) -> Result<Expr> {
        descend(|| Self { at: e.span(), ..self }.clause(e))
    }

    fn clause(self, e: &Expr) -> Result<Expr> {
        use Uses::{Anywhere, Guarded, InOrder};
        let (pass, s, g) = (self.pass, |part| self.s(part), |t| self.fill("guard σ (λ_. T)", [t]));
        let unchanged = |value| self.fill("(V, σ)", [value]);
        let address = |a| g(self.fill(r#"untag "ref" A"#, [a])?);
        let choice = |e1, e2, e3| {
            self.with([e1], Guarded, |[a]| {
                let test = pass.fill(e1.span(), "guard σ (λ_. A && true)", [a])?;
                self.fill("if TEST then E2 else E3", [test, s(e2)?, s(e3)?])
            })
        };
        match e.view() {
            ("constant", _) => unchanged(e.clone()),
            ("name", _) => unchanged(g(pass.variable(e)?)?),
            ("lambda", [p, e1]) => unchanged(self.fill("λP. λσ. E1", [pattern(p), pass.extended(p, s(e1)?)?])?),
            ("apply", [e1, e2]) => self.with([e1, e2], Guarded, |ab| self.fill("CALL σ", [g(e.with_parts(ab))?])),
            ("let", [p, e1, e2]) if p.as_name().is_some() && !pass.is_verbatim => {
                self.bind(pattern(p), s(e1)?, pass.extended(p, s(e2)?)?)
            }
            ("let", [p, e1, e2]) => self.with([e1], Guarded, |[a]| {
                let matched = self.fill("let P = A in EXT", [pattern(p), a, pass.extension(&p.bound(), "ρ")?])?;
                self.fill("let ρ = MATCHED in E2", [g(matched)?, s(e2)?])
            }),
            ("letrec", [bindings @ .., e0]) => self.letrec(bindings, s(e0)?),
            ("if", [e1, e2, e3]) => choice(e1, e2, e3),
            ("and", [e1, e2]) => choice(e1, e2, &Expr::constant(false)),
            ("or", [e1, e2]) => choice(e1, &Expr::constant(true), e2),
            ("begin", [steps @ .., last]) => {
                steps.iter().try_rfold(s(last)?, |rest, step| self.bind(Expr::name("a"), s(step)?, rest))
            }
            ("box", [e1]) => self.with([e1], InOrder, |a| self.fill("malloc σ A", a)),
            ("unbox", [e1]) => self.with([e1], Guarded, |[a]| unchanged(self.fill("#2 σ L", [address(a)?])?)),
            ("set-box!", [e1, e2]) => {
                self.with([e1, e2], Anywhere, |[a, b]| self.fill("(null, update σ L B)", [address(a)?, b]))
            }
            ("try", [e1, x, e2]) => {
                self.fill("try E1 catch k -> let (V, σ, _) = k in E2", [s(e1)?, pattern(x), pass.extended(x, s(e2)?)?])
            }
            ("tuple", items) => self.with_all(items.iter(), InOrder, |items| {
                unchanged(self.fill(r#"("tuple", ITEMS)"#, [e.with_parts(items)])?)
            }),
            ("tuple-ref", [e1, n]) => {
                self.with([e1], Guarded, |a| unchanged(g(e.with_parts([self.fill("#2 A", a)?, n.clone()]))?))
            }
            (_, operands) => self.with_all(operands.iter(), Guarded, |values| unchanged(g(e.with_parts(values))?)),
        }
    }

    /// Each side starts from the store that the one before left: `pi = (let σ = #2 pj in S[ei]) and vi = #1 pi`.
    fn letrec(self, bindings: &[Expr], body: Expr) -> Result<Expr> {
        let sides = bindings.chunks(2).map(|pair| self.s(&pair[1])).collect::<Result<Vec<_>>>()?;
        if let Some(values) = sides.iter().map(|side| self.value_of(side)).collect::<Option<Vec<_>>>() {
            let sides = values.into_iter().enumerate().flat_map(|(index, value)| [numbered("v", index), value]);
            return self.fill("let r = ρ in LETREC", [self.pass.recursive(self.at, bindings, sides.collect(), body)?]);
        }
        let (mut threaded, mut before) = (Vec::new(), Expr::name("p0"));
        for (index, side) in sides.into_iter().enumerate() {
            let own = numbered("p", index);
            threaded.extend([own.clone(), self.fill("let σ = #2 P in E", [before, side])?]);
            threaded.extend([numbered("v", index), self.fill("#1 P", [own.clone()])?]);
            before = own;
        }
        let letrec =
            self.pass.recursive(self.at, bindings, threaded, self.fill("let σ = #2 P in E", [before, body])?)?;
        self.fill("let r = ρ in let p0 = (null, σ) in LETREC", [letrec])
    }

    /// `a ← e1, b ← e2 ... rest`.
    fn with<const N: usize>(
        self,
        operands: [&Expr; N],
        uses: Uses,
        rest: impl FnOnce([Expr; N]) -> Result<Expr>,
    ) -> Result<Expr> {
        self.with_all(operands.into_iter(), uses, |values| rest(std::array::from_fn(|index| values[index].clone())))
    }

    /// Unless verbatim, a constant gets no name, nor do the last operands if they leave the store alone.
    fn with_all<'e>(
        self,
        operands: impl Iterator<Item = &'e Expr>,
        mut uses: Uses,
        rest: impl FnOnce(Vec<Expr>) -> Result<Expr>,
    ) -> Result<Expr> {
        let pairs = operands.map(|operand| self.s(operand)).collect::<Result<Vec<_>>>()?;
        let (mut values, mut named) = (Vec::new(), Vec::new());
        for (index, pair) in pairs.iter().enumerate().rev() {
            let inlined = self.value_of(pair).and_then(|value| match uses {
                _ if value.as_constant().is_some() => Some(value),
                Uses::InOrder => Some(value),
                Uses::Guarded => unguarded(&value),
                Uses::Anywhere => None,
            });
            values.push(inlined.unwrap_or_else(|| {
                let name = if pairs.len() <= 2 { Expr::name(["a", "b"][index]) } else { numbered("a", index) };
                uses = Uses::Anywhere;
                named.push((name.clone(), pair.clone()));
                name
            }));
        }
        values.reverse();
        named.into_iter().try_fold(rest(values)?, |rest, (name, pair)| self.bind(name, pair, rest))
    }

    fn bind(self, name: Expr, pair: Expr, rest: Expr) -> Result<Expr> {
        match self.value_of(&pair) {
            Some(value) => self.fill("let A = VALUE in REST", [name, value, rest]),
            None => self.fill("let (A, σ) = PAIR in REST", [name, pair, rest]),
        }
    }

    /// The `t` of `(t, σ)`, unless verbatim.
    fn value_of(self, pair: &Expr) -> Option<Expr> {
        match pair.view() {
            ("tuple", [value, store]) if store.is_name("σ") && !self.pass.is_verbatim => Some(value.clone()),
            _ => None,
        }
    }

    fn fill<const N: usize>(self, template: &'static str, holes: [Expr; N]) -> Result<Expr> {
        self.pass.fill(self.at, template, holes)
    }
}

/// What can stand for `value` under another guard, which may run it a second time.
fn unguarded(value: &Expr) -> Option<Expr> {
    let ("apply", [function, thunk]) = value.view() else {
        return (value.keyword() == "lambda").then(|| value.clone());
    };
    match (function.view(), thunk.view()) {
        (("apply", [guard, _]), ("lambda", [_, t])) if guard.is_name("guard") && t.keyword() != "print" => {
            Some(t.clone())
        }
        _ => None,
    }
}
