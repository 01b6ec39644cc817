//! Division and divisors. An integer here may be a float that has no fraction.

use super::tainted;
use crate::arguments::turn;
use crate::number::{Arithmetic, Meter, Number, long};
use crate::scheme::several::pack;
use dobos_kernel::{Cx, Extension, Primitive, Suspended, Value};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, Zero};

type Operation<T> = fn(&mut Cx, &BigInt, &BigInt) -> Result<T, Suspended>;

pub(super) fn extend(ext: &mut Extension) {
    let parts = [(0, "floor-quotient"), (1, "floor-remainder"), (1, "modulo")];
    division(ext, "floor/", &parts, |a, b| a.checked_div(b).map(|_| a.div_mod_floor(&b)), long::floored);
    let parts = [(0, "truncate-quotient"), (0, "quotient"), (1, "truncate-remainder"), (1, "remainder")];
    division(ext, "truncate/", &parts, |a, b| Some((a.checked_div(b)?, a % b)), long::truncated);

    for (usage, is_odd) in [("(odd? n)", true), ("(even? n)", false)] {
        let test = move |cx: &mut Cx, args: &[Value]| Ok((integer(cx, &args[0])?.is_odd() == is_odd).into());
        ext.primitive(Primitive::new(usage, 1, test).quick1(move |n| Some((n.as_int()?.is_odd() == is_odd).into())));
    }
    let folds: [(&str, i64, Operation<BigInt>); 2] = [("(gcd n ...)", 0, long::gcd), ("(lcm n ...)", 1, lcm)];
    for (usage, neutral, combine) in folds {
        ext.primitive(Primitive::new(usage, 0.., move |cx, args| {
            let mut result = BigInt::from(neutral);
            for (index, next) in args.iter().enumerate() {
                turn(cx, index)?;
                let next = integer(cx, next)?;
                result = combine(cx, &result, &next)?;
            }
            Ok(tainted(result, args))
        }));
    }
    ext.primitive(Primitive::new("(exact-integer-sqrt n)", 1, |cx, args| {
        let natural = |n: &Value| Number::of(n)?.to_integer().filter(|n| !n.is_negative());
        let n = cx.expect("an exact integer that is not negative", &args[0], natural)?;
        let (root, left_over) = long::root(cx, &n)?;
        Ok(pack(&[root, left_over].map(|part| Number::from(part).into())))
    }));
}

fn lcm(cx: &mut Cx, a: &BigInt, b: &BigInt) -> Result<BigInt, Suspended> {
    if a.is_zero() || b.is_zero() {
        return Ok(BigInt::ZERO);
    }
    let common = long::gcd(cx, a, b)?;
    let own = long::exact_quotient(cx, a, &common)?;
    cx.allow(own.bits() + b.bits())?;
    Ok(long::product(cx, &own, b)?.abs())
}

/// `name` gives a quotient and a remainder, and each of `parts` one of the two.
fn division(
    ext: &mut Extension,
    name: &str,
    parts: &[(usize, &str)],
    small: impl Fn(i64, i64) -> Option<(i64, i64)> + Copy + 'static,
    big: Operation<(BigInt, BigInt)>,
) {
    let quick = move |a: &Value, b: &Value| small(a.as_int()?, b.as_int()?).map(<[i64; 2]>::from);
    let divide = move |cx: &mut Cx, args: &[Value]| match quick(&args[0], &args[1]) {
        Some(both) => Ok(both.map(Value::from)),
        None => match (integer(cx, &args[0])?, integer(cx, &args[1])?) {
            (_, b) if b.is_zero() => Arithmetic::division_by_zero(cx),
            (a, b) => Ok(<[BigInt; 2]>::from(big(cx, &a, &b)?).map(|part| tainted(part, args))),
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
    let n = cx.expect("an integer", value, as_integer)?;
    cx.pay(long::words(n.bits()))?;
    Ok(n)
}
