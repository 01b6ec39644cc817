//! Powers, roots and the transcendental functions.

use super::Plane;
use crate::number::complex::{Complex, functions, is_unreal, unreal};
use crate::number::{Arithmetic, Meter, Number, long};
use dobos_kernel::{Comp, Cx, Extension, Primitive, Suspended, Value};
use num_bigint::BigInt;
use num_complex::Complex64;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

pub(super) fn extend(ext: &mut Extension) {
    let plane = Plane::of(ext);
    let square = |cx: &mut Cx, args: &[Value]| Arithmetic::Multiply.fold(cx, &[args[0].clone(), args[0].clone()]);
    ext.primitive(Primitive::new("(square x)", 1, square).quick1(|x| Arithmetic::Multiply.quick(x, x)));
    ext.primitive(
        Primitive::new("(sqrt x)", 1, move |cx, args| sqrt(cx, plane, &args[0]))
            .quick1(|x| x.as_float().filter(|x| *x >= 0.0).map(|x| x.sqrt().into())),
    );
    ext.primitive(Primitive::new("(expt x y)", 2, move |cx, args| expt(cx, plane, args)));

    let everywhere = f64::INFINITY;
    type Function = (fn(f64) -> f64, fn(Complex64) -> Complex64);
    let all: [(&str, Function, f64); 6] = [
        ("(exp x)", (f64::exp, Complex64::exp), everywhere),
        ("(sin x)", (f64::sin, Complex64::sin), everywhere),
        ("(cos x)", (f64::cos, Complex64::cos), everywhere),
        ("(tan x)", (f64::tan, functions::tan), everywhere),
        ("(asin x)", (f64::asin, functions::asin), 1.0),
        ("(acos x)", (f64::acos, functions::acos), 1.0),
    ];
    for (usage, (of_real, of_complex), real_up_to) in all {
        ext.primitive(Primitive::new(usage, 1, move |cx, args| {
            if let Some(z) = unreal(&args[0]) {
                return Ok(Complex::from(of_complex(z.to_floats())).into());
            }
            let x = Number::expect(cx, &args[0])?.to_float();
            if x.abs() > real_up_to {
                plane.enter(cx)?;
                // The report's formula takes the cut on the right from below, and that on the left from above.
                return Ok(Complex::from(of_complex(Complex64::new(x, 0.0_f64.copysign(-x)))).into());
            }
            Ok(of_real(x).into())
        }));
    }
    ext.primitive(Primitive::new("(atan y [x])", 1..=2, |cx, args| {
        if let ([_], Some(z)) = (args, unreal(&args[0])) {
            return Ok(Complex::from(z.to_floats().atan()).into());
        }
        let y = Number::expect(cx, &args[0])?;
        let Some(x) = args.get(1) else { return Ok(y.to_float().atan().into()) };
        Ok(angle(&y, &Number::expect(cx, x)?).into())
    }));
    ext.primitive(Primitive::new("(log x [base])", 1..=2, move |cx, args| {
        let natural = any_log(cx, plane, &args[0])?;
        let Some(base) = args.get(1) else { return Ok(natural.into()) };
        let of_base = any_log(cx, plane, base)?;
        Arithmetic::Divide.on_complex(cx, natural, of_base).map(Value::from)
    }));
}

fn any_log(cx: &mut Cx, plane: Plane, value: &Value) -> Result<Complex, Suspended> {
    let z = Complex::expect(cx, value)?;
    if !z.is_real() {
        return Ok(z.to_floats().ln().into());
    }
    if !z.re.is_negative() {
        return Ok(Number::Float(log(&z.re)).into());
    }
    plane.enter(cx)?;
    Ok(Complex64::new(log(&functions::magnitude(cx, &z)?), std::f64::consts::PI).into())
}

/// A number as `fraction * 2^exponent`, which holds sizes that a float does not.
struct Scaled {
    fraction: f64,
    exponent: i64,
}

impl Scaled {
    /// The fraction is between a half and two in size, unless it is zero or not finite.
    fn of(x: &Number) -> Self {
        let Some(exact) = x.to_ratio().filter(|exact| !exact.is_zero()) else {
            return Self { fraction: x.to_float(), exponent: 0 };
        };
        let (top, bottom) = exact.into_raw();
        let exponent = top.bits() as i64 - bottom.bits() as i64;
        let (top, bottom) = if exponent < 0 { (top << -exponent, bottom) } else { (top, bottom << exponent) };
        Self { fraction: BigRational::new_raw(top, bottom).to_f64().unwrap_or(f64::NAN), exponent }
    }
}

/// `x * 2^exponent`, in two steps since the power alone may be beyond the range of floats.
fn times_power_of_two(x: f64, exponent: f64) -> f64 {
    let exponent = exponent.clamp(-2000.0, 2000.0);
    let half = (exponent / 2.0).trunc();
    x * half.exp2() * (exponent - half).exp2()
}

/// The angle of the point (`x`, `y`). Only their ratio matters, so both may be beyond the range of floats.
fn angle(y: &Number, x: &Number) -> f64 {
    if !y.is_beyond_floats() && !x.is_beyond_floats() {
        return y.to_float().atan2(x.to_float());
    }
    let (y, x) = (Scaled::of(y), Scaled::of(x));
    if !y.fraction.is_normal() || !x.fraction.is_normal() {
        return y.fraction.atan2(x.fraction);
    }
    times_power_of_two(y.fraction, (y.exponent - x.exponent) as f64).atan2(x.fraction)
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

fn sqrt(cx: &mut Cx, plane: Plane, value: &Value) -> Comp {
    let z = Complex::expect(cx, value)?;
    if !z.is_real() {
        return functions::sqrt(cx, &z).map(Value::from);
    }
    if !z.re.is_negative() {
        return real_sqrt(cx, &z.re).map(Value::from);
    }
    plane.enter(cx)?;
    let size = functions::magnitude(cx, &z)?;
    Ok(Complex::new(Number::Int(0), real_sqrt(cx, &size)?).into())
}

/// Exact if it can be.
fn real_sqrt(cx: &mut Cx, x: &Number) -> Result<Number, Suspended> {
    let exact = match x {
        Number::Float(_) => None,
        Number::Int(n) => (n.isqrt().pow(2) == *n).then(|| Number::Int(n.isqrt())),
        _ => functions::exact_root(cx, x)?,
    };
    if let Some(root) = exact {
        return Ok(root);
    }
    if !x.is_beyond_floats() {
        return Ok(Number::Float(x.to_float().sqrt()));
    }
    let Scaled { fraction, exponent } = Scaled::of(x);
    let fraction = if exponent.is_odd() { fraction * 2.0 } else { fraction };
    Ok(Number::Float(times_power_of_two(fraction.sqrt(), exponent.div_euclid(2) as f64)))
}

fn complex_expt(cx: &mut Cx, plane: Plane, args: &[Value]) -> Comp {
    plane.enter(cx)?;
    let (base, exponent) = (Complex::expect(cx, &args[0])?, Complex::expect(cx, &args[1])?);
    if base.is_real() && exponent.is_real() {
        // The base is negative, and its size may be beyond the range of floats.
        let size = functions::magnitude(cx, &base)?;
        let size = expt(cx, plane, &[size.into(), args[1].clone()])?.as_float().unwrap_or(f64::NAN);
        return Ok(Complex::from(functions::turned(size, exponent.re.to_float())).into());
    }
    functions::expt(cx, base, &exponent).map(Value::from)
}

fn expt(cx: &mut Cx, plane: Plane, args: &[Value]) -> Comp {
    if args.iter().any(is_unreal) {
        return complex_expt(cx, plane, args);
    }
    let (base, exponent) = (Number::expect(cx, &args[0])?, Number::expect(cx, &args[1])?);
    let (x, y) = (base.to_float(), exponent.to_float());
    let has_fraction = matches!(exponent, Number::Ratio(_)) || y.is_finite() && y.fract() != 0.0;
    match (&base, exponent.to_integer()) {
        (Number::Int(base), Some(n)) if let Some(power) = n.to_u32().and_then(|n| base.checked_pow(n)) => {
            Ok(power.into())
        }
        (Number::Float(_), Some(n)) => Ok(x.abs().powf(y).copysign(if n.is_odd() { x } else { 1.0 }).into()),
        (exact, Some(n)) => exact_power(cx, exact.to_ratio().unwrap_or_default(), &n),
        _ if has_fraction && base.is_negative() => complex_expt(cx, plane, args),
        _ if base.is_beyond_floats() && y.abs() <= 2.0 => Ok(scaled_power(&Scaled::of(&base), y).into()),
        // An exponent that is too small for a float is still not zero, which a base of zero or infinity can tell.
        _ if y == 0.0 && has_fraction => Ok(x.powf(f64::MIN_POSITIVE.copysign(y)).into()),
        _ => Ok(x.powf(y).into()),
    }
}

fn scaled_power(base: &Scaled, y: f64) -> f64 {
    let exponent = base.exponent as f64;
    let whole = (exponent * y).round();
    times_power_of_two(base.fraction.powf(y) * exponent.mul_add(y, -whole).exp2(), whole)
}

fn exact_power(cx: &mut Cx, base: BigRational, exponent: &BigInt) -> Comp {
    if base.is_zero() && exponent.is_negative() {
        return Arithmetic::division_by_zero(cx);
    }
    let (top, bottom) = if exponent.is_negative() { base.recip() } else { base }.into_raw();
    // Only 0, 1 and -1 have powers as high as this that fit, and for them only its parity matters.
    let times = exponent.magnitude().to_u64().unwrap_or(u64::MAX - u64::from(exponent.is_even()));
    let bottom_bits = if bottom.is_one() { 0 } else { long::power_bits(&bottom, times) };
    cx.allow(long::power_bits(&top, times).saturating_add(bottom_bits))?;
    let (top, bottom) = (long::power(cx, &top, times)?, long::power(cx, &bottom, times)?);
    Ok(Number::from(BigRational::new_raw(top, bottom)).into())
}
