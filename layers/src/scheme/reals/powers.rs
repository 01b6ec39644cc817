//! Powers, roots and the transcendental functions.

use super::{is_negative, not_real};
use crate::number::{Arithmetic, Number, reserve_bits};
use dobos_kernel::{Comp, Cx, Extension, Primitive, Suspended, Value};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

pub(super) fn extend(ext: &mut Extension) {
    let square = |cx: &mut Cx, args: &[Value]| Arithmetic::Multiply.fold(cx, &[args[0].clone(), args[0].clone()]);
    ext.primitive(Primitive::new("(square x)", 1, square).quick1(|x| Arithmetic::Multiply.quick(x, x)));
    ext.primitive(
        Primitive::new("(sqrt x)", 1, sqrt).quick1(|x| x.as_float().filter(|x| *x >= 0.0).map(|x| x.sqrt().into())),
    );
    ext.primitive(Primitive::new("(expt x y)", 2, expt));

    let everywhere = f64::INFINITY;
    type Function = fn(f64) -> f64;
    let functions: [(&str, Function, f64); 6] = [
        ("(exp x)", f64::exp, everywhere),
        ("(sin x)", f64::sin, everywhere),
        ("(cos x)", f64::cos, everywhere),
        ("(tan x)", f64::tan, everywhere),
        ("(asin x)", f64::asin, 1.0),
        ("(acos x)", f64::acos, 1.0),
    ];
    for (usage, function, real_up_to) in functions {
        ext.primitive(Primitive::new(usage, 1, move |cx, args| {
            let x = float(cx, &args[0])?;
            if x.abs() > real_up_to { not_real(cx) } else { Ok(function(x).into()) }
        }));
    }
    ext.primitive(Primitive::new("(atan y [x])", 1..=2, |cx, args| {
        let y = float(cx, &args[0])?;
        args.get(1).map_or(Ok(y.atan()), |x| float(cx, x).map(|x| y.atan2(x))).map(Value::from)
    }));
    ext.primitive(Primitive::new("(log x [base])", 1..=2, |cx, args| {
        let numbers = args.iter().map(|x| Number::expect(cx, x)).collect::<Result<Vec<_>, _>>()?;
        if numbers.iter().any(is_negative) {
            return not_real(cx);
        }
        Ok((log(&numbers[0]) / numbers.get(1).map_or(1.0, log)).into())
    }));
}

fn float(cx: &mut Cx, value: &Value) -> Result<f64, Suspended> {
    Number::expect(cx, value).map(|x| x.to_float())
}

/// Also of an exact number that is too large or too small for a float.
fn log(x: &Number) -> f64 {
    let of_integer = |n: &BigInt| {
        let dropped = n.bits().saturating_sub(64);
        (n >> dropped).to_f64().unwrap_or_default().ln() + dropped as f64 * std::f64::consts::LN_2
    };
    match x {
        Number::Big(n) if x.to_float().is_infinite() => of_integer(n),
        Number::Ratio(r) if !x.to_float().is_normal() => of_integer(r.numer()) - of_integer(r.denom()),
        _ => x.to_float().ln(),
    }
}

/// Exact if it can be.
fn sqrt(cx: &mut Cx, args: &[Value]) -> Comp {
    let x = Number::expect(cx, &args[0])?;
    let (top, bottom) = match &x {
        _ if is_negative(&x) => return not_real(cx),
        Number::Float(x) => return Ok(x.sqrt().into()),
        Number::Int(n) => return Ok(if n.isqrt().pow(2) == *n { n.isqrt().into() } else { (*n as f64).sqrt().into() }),
        exact => exact.to_ratio().unwrap_or_default().into_raw(),
    };
    let root = BigRational::new_raw(top.sqrt(), bottom.sqrt());
    Ok(if root.numer().pow(2) == top && root.denom().pow(2) == bottom {
        Number::from(root).into()
    } else if x.to_float().is_normal() {
        x.to_float().sqrt().into()
    } else {
        BigRational::new_raw((top * &bottom).sqrt(), bottom).to_f64().unwrap_or(f64::NAN).into()
    })
}

fn expt(cx: &mut Cx, args: &[Value]) -> Comp {
    let (base, exponent) = (Number::expect(cx, &args[0])?, Number::expect(cx, &args[1])?);
    let (x, y) = (base.to_float(), exponent.to_float());
    match (base, exponent.to_integer()) {
        (Number::Int(base), Some(n)) if let Some(power) = n.to_u32().and_then(|n| base.checked_pow(n)) => {
            Ok(power.into())
        }
        (Number::Float(_), Some(n)) => Ok(x.abs().powf(y).copysign(if n.is_odd() { x } else { 1.0 }).into()),
        (exact, Some(n)) => exact_power(cx, exact.to_ratio().unwrap_or_default(), &n),
        _ if x < 0.0 && y.is_finite() && y.fract() != 0.0 => not_real(cx),
        (beyond @ (Number::Big(_) | Number::Ratio(_)), _) if !x.is_normal() && x.is_sign_positive() => {
            Ok((log(&beyond) * y).exp().into())
        }
        _ => Ok(x.powf(y).into()),
    }
}

fn exact_power(cx: &mut Cx, base: BigRational, exponent: &BigInt) -> Comp {
    if base.is_zero() && exponent.is_negative() {
        return Arithmetic::division_by_zero(cx);
    }
    let (top, bottom) = if exponent.is_negative() { base.recip() } else { base }.into_raw();
    let (bits, times) = (top.bits().max(bottom.bits()), exponent.magnitude().to_u32());
    // Powers of 0, 1 and -1 stay small, however large the exponent.
    let times = if bits <= 1 { times.unwrap_or(2 - u32::from(exponent.is_odd())) } else { times.unwrap_or(u32::MAX) };
    reserve_bits(cx, if bits <= 1 { 1 } else { (bits - 1).saturating_mul(times.into()) })?;
    if bits > 1 && times == u32::MAX {
        return cx.report(cx.limits().out_of_memory());
    }
    Ok(Number::from(BigRational::new_raw(top.pow(times), bottom.pow(times))).into())
}
