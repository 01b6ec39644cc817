//! Exactness, rounding and the parts of a fraction.

use super::integers::GCD_WEIGHT;
use super::tainted;
use crate::arguments::unary;
use crate::number::{Number, reserve_bits};
use dobos_kernel::{Comp, Cx, Extension, Primitive, Value};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

pub(super) fn extend(ext: &mut Extension) {
    for usage in ["(inexact x)", "(exact->inexact x)"] {
        ext.primitive(unary(usage, "a number", |x| Some(Number::of(x)?.to_float().into())));
    }
    for usage in ["(exact x)", "(inexact->exact x)"] {
        ext.primitive(unary(usage, "a finite number", |x| match Number::of(x)? {
            Number::Float(x) if x.fract() == 0.0 && x.abs() < 9e18 => Some((x as i64).into()),
            Number::Float(x) => Some(Number::from(BigRational::from_float(x)?).into()),
            _ => Some(x.clone()),
        }));
    }
    type Part = fn(&BigRational) -> &BigInt;
    let parts: [(&str, Part); 2] = [("(numerator x)", BigRational::numer), ("(denominator x)", BigRational::denom)];
    for (usage, part) in parts {
        ext.primitive(Primitive::new(usage, 1, move |cx, args| {
            cx.expect("a finite number", &args[0], as_ratio).map(|x| tainted(part(&x).clone(), args))
        }));
    }

    type Rounding = (fn(f64) -> f64, fn(&BigInt, &BigInt) -> BigInt);
    let roundings: [(&str, Rounding); 4] = [
        ("(floor x)", (f64::floor, BigInt::div_floor)),
        ("(ceiling x)", (f64::ceil, Integer::div_ceil)),
        ("(truncate x)", (f64::trunc, |top, bottom| top / bottom)),
        ("(round x)", (f64::round_ties_even, nearest)),
    ];
    for (usage, (of_float, of_ratio)) in roundings {
        ext.primitive(unary(usage, "a number", move |x| match Number::of(x)? {
            Number::Float(x) => Some(of_float(x).into()),
            Number::Ratio(x) => Some(Number::from(of_ratio(x.numer(), x.denom())).into()),
            _ => Some(x.clone()),
        }));
    }
    ext.primitive(Primitive::new("(rationalize x tolerance)", 2, rationalize));
}

fn as_ratio(value: &Value) -> Option<BigRational> {
    Number::of(value)?.to_ratio()
}

/// A tie goes to the even neighbour. In lowest terms, only halves are ties.
fn nearest(top: &BigInt, bottom: &BigInt) -> BigInt {
    let up = (top * 2_u8 + bottom).div_floor(&(bottom * 2_u8));
    if *bottom == 2.into() && up.is_odd() { up - 1 } else { up }
}

fn rationalize(cx: &mut Cx, args: &[Value]) -> Comp {
    let (x, tolerance) = (Number::expect(cx, &args[0])?, Number::expect(cx, &args[1])?);
    reserve_bits(cx, (x.bits() + tolerance.bits()) * GCD_WEIGHT)?;
    let (Some(middle), Some(width)) = (x.to_ratio(), tolerance.to_ratio()) else {
        let (x, tolerance) = (x.to_float(), tolerance.to_float());
        return Ok(if tolerance.is_finite() { x } else { (x / tolerance).abs() }.into());
    };
    let (low, high) = (middle.abs() - width.abs(), middle.abs() + width.abs());
    let size = if low.is_positive() { simplest(low.into_raw(), high.into_raw()) } else { BigRational::zero() };
    Ok(tainted(if middle.is_negative() { -size } else { size }, args))
}

/// The fraction with the least denominator between two positive ones: their continued fractions, until they part.
fn simplest(mut low: (BigInt, BigInt), mut high: (BigInt, BigInt)) -> BigRational {
    let (mut earlier, mut last) = ((BigInt::zero(), BigInt::one()), (BigInt::one(), BigInt::zero()));
    loop {
        let ((whole, low_rest), (high_whole, high_rest)) = (low.0.div_rem(&low.1), high.0.div_rem(&high.1));
        let is_last = low_rest.is_zero() || whole < high_whole;
        let term = whole + u8::from(is_last && !low_rest.is_zero());
        let next = (&term * &last.0 + earlier.0, &term * &last.1 + earlier.1);
        if is_last {
            return BigRational::new_raw(next.0, next.1);
        }
        (earlier, last, low, high) = (last, next, (high.1, high_rest), (low.1, low_rest));
    }
}
