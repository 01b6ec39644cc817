//! Division and divisors. An integer here may be a float that has no fraction.

use super::tainted;
use crate::arguments::{turn, unary};
use crate::number::{Arithmetic, Number, reserve_bits};
use crate::scheme::several::pack;
use dobos_kernel::{Cx, Extension, Primitive, Suspended, Value};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, Zero};

/// Finding a common divisor takes quadratic time, so it counts as this many times its size.
pub(super) const GCD_WEIGHT: u64 = 64;

pub(super) fn extend(ext: &mut Extension) {
    let parts = [(0, "floor-quotient"), (1, "floor-remainder"), (1, "modulo")];
    division(ext, "floor/", &parts, |a, b| a.checked_div(b).map(|_| a.div_mod_floor(&b)), BigInt::div_mod_floor);
    let parts = [(0, "truncate-quotient"), (0, "quotient"), (1, "truncate-remainder"), (1, "remainder")];
    division(ext, "truncate/", &parts, |a, b| Some((a.checked_div(b)?, a % b)), BigInt::div_rem);

    for (usage, is_odd) in [("(odd? n)", true), ("(even? n)", false)] {
        ext.primitive(unary(usage, "an integer", move |n| {
            Some((n.as_int().map(|n| n.is_odd()).or_else(|| Some(as_integer(n)?.is_odd()))? == is_odd).into())
        }));
    }
    type Combine = fn(&BigInt, &BigInt) -> BigInt;
    let folds: [(&str, i64, Combine); 2] = [("(gcd n ...)", 0, BigInt::gcd), ("(lcm n ...)", 1, BigInt::lcm)];
    for (usage, neutral, combine) in folds {
        ext.primitive(Primitive::new(usage, 0.., move |cx, args| {
            let step = |so_far: BigInt, (index, next)| {
                turn(cx, index)?;
                let next = integer(cx, next)?;
                reserve_bits(cx, so_far.bits().max(next.bits()) * GCD_WEIGHT).map(|()| combine(&so_far, &next))
            };
            args.iter().enumerate().try_fold(neutral.into(), step).map(|result| tainted(result, args))
        }));
    }
    ext.primitive(Primitive::new("(exact-integer-sqrt n)", 1, |cx, args| {
        let natural = |n: &Value| Number::of(n)?.to_integer().filter(|n| !n.is_negative());
        let n = cx.expect("an exact integer that is not negative", &args[0], natural)?;
        let root = n.sqrt();
        Ok(pack(&[root.clone(), n - root.pow(2)].map(|part| Number::from(part).into())))
    }));
}

/// `name` gives a quotient and a remainder, and each of `parts` one of the two.
fn division(
    ext: &mut Extension,
    name: &str,
    parts: &[(usize, &str)],
    small: impl Fn(i64, i64) -> Option<(i64, i64)> + Copy + 'static,
    big: fn(&BigInt, &BigInt) -> (BigInt, BigInt),
) {
    let quick = move |a: &Value, b: &Value| small(a.as_int()?, b.as_int()?).map(<[i64; 2]>::from);
    let divide = move |cx: &mut Cx, args: &[Value]| match quick(&args[0], &args[1]) {
        Some(both) => Ok(both.map(Value::from)),
        None => match (integer(cx, &args[0])?, integer(cx, &args[1])?) {
            (_, b) if b.is_zero() => Arithmetic::division_by_zero(cx),
            (a, b) => Ok(<[BigInt; 2]>::from(big(&a, &b)).map(|part| tainted(part, args))),
        },
    };
    ext.primitive(Primitive::new(&format!("({name} n m)"), 2, move |cx, args| {
        divide(cx, args).map(|both| pack(&both))
    }));
    for &(part, name) in parts {
        let one = Primitive::new(&format!("({name} n m)"), 2, move |cx, args| Ok(divide(cx, args)?[part].clone()));
        ext.primitive(one.quick2(move |a, b| Some(quick(a, b)?[part].into())));
    }
}

fn as_integer(value: &Value) -> Option<BigInt> {
    match Number::of(value)? {
        Number::Float(x) => BigInt::from_f64(x).filter(|_| x.fract() == 0.0),
        exact => exact.to_integer(),
    }
}

fn integer(cx: &mut Cx, value: &Value) -> Result<BigInt, Suspended> {
    cx.expect("an integer", value, as_integer)
}
