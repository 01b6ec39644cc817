//! `reals`: floats beside the exact numbers, and Scheme's procedures on both.

mod integers;
mod notation;
mod powers;
mod rationals;

use crate::arguments::{turn, unary};
use crate::number::complex::{is_complex, unreal};
use crate::number::{Arithmetic, COMPLEX_LAYER, Number, is_integer, is_number, sign};
use dobos_kernel::{Comp, Cx, ErrorKind, Extension, Layer, Primitive, Suspended, Value};
use std::cmp::Ordering;

/// The layer `reals`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Reals;

impl Layer for Reals {
    fn name(&self) -> &str {
        "reals"
    }

    fn summary(&self) -> &str {
        "floats, exactness, rounding, modulo, expt, sqrt and trigonometry"
    }

    fn extend(&self, ext: &mut Extension) {
        // `data` and `signal` have some of these for exact numbers alone.
        ext.overriding(|ext| {
            predicates(ext);
            order(ext);
            integers::extend(ext);
            rationals::extend(ext);
            powers::extend(ext);
            notation::extend(ext);
        });
    }
}

fn predicates(ext: &mut Extension) {
    type Test = fn(&Value) -> bool;
    let of_anything: [(&str, Test); 6] = [
        ("(number? e)", is_complex),
        ("(complex? e)", is_complex),
        ("(real? e)", is_number),
        ("(rational? e)", |e| e.as_float().map_or_else(|| is_number(e), f64::is_finite)),
        ("(integer? e)", |e| e.as_float().map_or_else(|| is_integer(e), |x| x.fract() == 0.0)),
        ("(exact-integer? e)", is_integer),
    ];
    for (usage, test) in of_anything {
        ext.primitive(Primitive::predicate(usage, test));
    }
    type FloatTest = fn(f64) -> bool;
    let of_floats: [(&str, bool, FloatTest); 5] = [
        ("(exact? x)", true, |_| false),
        ("(inexact? x)", false, |_| true),
        ("(finite? x)", true, f64::is_finite),
        ("(infinite? x)", false, f64::is_infinite),
        ("(nan? x)", false, f64::is_nan),
    ];
    for (usage, if_exact, test) in of_floats {
        ext.primitive(unary(usage, "a number", move |x| match unreal(x) {
            None => is_number(x).then(|| x.as_float().map_or(if_exact, test).into()),
            Some(z) if z.is_exact() => Some(if_exact.into()),
            // A float differs from an exact number if either of its parts does.
            Some(z) => Some((if_exact != [&z.re, &z.im].iter().any(|part| test(part.to_float()) != if_exact)).into()),
        }));
    }
}

fn order(ext: &mut Extension) {
    for (usage, side) in [("(positive? x)", Ordering::Greater), ("(negative? x)", Ordering::Less)] {
        ext.primitive(unary(usage, "a real number", move |x| is_number(x).then(|| (sign(x) == Some(side)).into())));
    }
    for (usage, side) in [("(max x y ...)", Ordering::Greater), ("(min x y ...)", Ordering::Less)] {
        let quick = move |a: &Value, b: &Value| Some(if b.as_int()?.cmp(&a.as_int()?) == side { b } else { a }.clone());
        ext.primitive(Primitive::new(usage, 1.., move |cx, args| extreme(cx, args, side)).quick2(quick));
    }
    let small = |x: &Value| x.as_float().map(|x| x.abs().into()).or_else(|| x.as_int()?.checked_abs().map(Value::from));
    let abs = move |cx: &mut Cx, args: &[Value]| match small(&args[0]) {
        Some(size) => Ok(size),
        None if Number::expect(cx, &args[0])?.is_negative() => Arithmetic::Subtract.fold(cx, args),
        None => Ok(args[0].clone()),
    };
    ext.primitive(Primitive::new("(abs x)", 1, abs).quick1(small));
}

fn extreme(cx: &mut Cx, args: &[Value], side: Ordering) -> Comp {
    let mut best = Number::expect(cx, &args[0])?;
    for (index, argument) in args[1..].iter().enumerate() {
        turn(cx, index)?;
        let next = Number::expect(cx, argument)?;
        match next.order(cx, &best)? {
            None => best = Number::Float(f64::NAN),
            Some(found) if found == side => best = next,
            Some(_) => {}
        }
    }
    Ok(tainted(best, args))
}

/// `result`, made inexact if any of `operands` is.
fn tainted(result: impl Into<Number>, operands: &[Value]) -> Value {
    let result = result.into();
    if operands.iter().any(|operand| operand.as_float().is_some()) { result.to_float().into() } else { result.into() }
}

/// Whether the stack has complex numbers.
#[derive(Clone, Copy)]
struct Plane(bool);

impl Plane {
    fn of(ext: &Extension) -> Self {
        Self(ext.has(COMPLEX_LAYER))
    }

    /// Before a result that may not be real.
    fn enter(self, cx: &mut Cx) -> Result<(), Suspended> {
        if self.0 {
            return Ok(());
        }
        cx.fail(
            ErrorKind::Type,
            format!("the result would be a complex number, which needs the layer `{COMPLEX_LAYER}`"),
        )
    }
}
