//! M: modules become functions from names to values.

use super::pass::{PRELUDE, Pass, key, names_of, numbered, pattern};
use crate::fl::expr::Expr;
use dobos_kernel::{Result, Span, descend};

const REST_OF_PRELUDE: &str = "
    let merge = λm r s. let y = m s in if #1 y then y else r s in
    let ρ = empty in E";

pub(super) fn program(pass: &Pass, e: &Expr) -> Result<Expr> {
    pass.fill(Span::NONE, PRELUDE, [pass.fill(Span::NONE, REST_OF_PRELUDE, [translate(pass, e)?])?])
}

/// `M[e]`.
fn translate(pass: &Pass, e: &Expr) -> Result<Expr> {
    let (at, m) = (e.span(), |part: &Expr| descend(|| translate(pass, part)));
    let each = |parts: &[Expr]| parts.iter().map(m).collect::<Result<Vec<_>>>();
    let letrec = |bindings: &[Expr], body| {
        let sides = bindings.chunks(2).enumerate().map(|(index, pair)| Ok([numbered("v", index), m(&pair[1])?]));
        let sides = sides.collect::<Result<Vec<_>>>()?.into_flattened();
        pass.fill(at, "let r = ρ in LETREC", [pass.recursive(at, bindings, sides, body)?])
    };
    match e.view() {
        ("name", _) => pass.variable(e),
        ("lambda", [p, e1]) => pass.fill(at, "λP. E1", [pattern(p), pass.extended(p, m(e1)?)?]),
        ("let", [p, e1, e2]) => pass.fill(at, "let P = E1 in E2", [pattern(p), m(e1)?, pass.extended(p, m(e2)?)?]),
        ("letrec", [bindings @ .., e0]) => letrec(bindings, m(e0)?),
        ("module", members) => {
            letrec(members, pass.fill(at, r#"("module", EXT)"#, [pass.extension(&names_of(members), "empty")?])?)
        }
        ("module-ref", [e1, x]) => pass.fill(at, r#"lookup (untag "module" E1) X"#, [m(e1)?, key(x)]),
        ("with", [e1, e2]) => pass.fill(at, r#"let ρ = merge (untag "module" E1) ρ in E2"#, [m(e1)?, m(e2)?]),
        ("try", [e1, x, e2]) => pass.fill(at, "try E1 catch V -> E2", [m(e1)?, pattern(x), pass.extended(x, m(e2)?)?]),
        ("tuple", items) => pass.fill(at, r#"("tuple", ITEMS)"#, [e.with_parts(each(items)?)]),
        ("tuple-ref", [e1, n]) => Ok(e.with_parts([pass.fill(at, "#2 E1", [m(e1)?])?, n.clone()])),
        (_, parts) => Ok(e.with_parts(each(parts)?)),
    }
}
