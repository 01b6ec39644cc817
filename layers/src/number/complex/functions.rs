//! Roots, powers and angles of complex numbers, with the principal values of R7RS.

use super::Complex;
use crate::number::Arithmetic::{self, Add, Divide, Multiply, Subtract};
use crate::number::{Number, long};
use dobos_kernel::{Cx, Suspended};
use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use std::f64::consts::FRAC_PI_2;

/// The root of an exact number that is not negative, if that is exact too.
pub(crate) fn exact_root(cx: &mut Cx, x: &Number) -> Result<Option<Number>, Suspended> {
    let (top, bottom) = x.to_ratio().unwrap_or_default().into_raw();
    let (top_root, top_rest) = long::root(cx, &top)?;
    let (bottom_root, bottom_rest) = long::root(cx, &bottom)?;
    Ok((top_rest.is_zero() && bottom_rest.is_zero()).then(|| BigRational::new_raw(top_root, bottom_root).into()))
}

/// Exact if it can be.
pub(crate) fn magnitude(cx: &mut Cx, z: &Complex) -> Result<Number, Suspended> {
    if !z.is_exact() {
        return Ok(Number::Float(z.to_floats().norm()));
    }
    if z.is_real() {
        return if z.re.is_negative() { Subtract.apply(cx, Number::Int(0), z.re.clone()) } else { Ok(z.re.clone()) };
    }
    let (re, im) = (Multiply.apply(cx, z.re.clone(), z.re.clone())?, Multiply.apply(cx, z.im.clone(), z.im.clone())?);
    let square = Add.apply(cx, re, im)?;
    Ok(exact_root(cx, &square)?.unwrap_or_else(|| Number::Float(z.to_floats().norm())))
}

pub(crate) fn angle(z: &Complex) -> Number {
    if z.is_real() && z.is_exact() && !z.re.is_negative() { Number::Int(0) } else { Number::Float(z.to_floats().arg()) }
}

/// Of a number that is not real. Exact if it can be.
pub(crate) fn sqrt(cx: &mut Cx, z: &Complex) -> Result<Complex, Suspended> {
    let size = magnitude(cx, z)?;
    if !matches!(size, Number::Float(_)) {
        let sum = Add.apply(cx, size, z.re.clone())?;
        let half = Divide.apply(cx, sum, Number::Int(2))?;
        if let Some(re) = exact_root(cx, &half)? {
            let twice = Add.apply(cx, re.clone(), re.clone())?;
            return Ok(Complex::new(re, Divide.apply(cx, z.im.clone(), twice)?));
        }
    }
    Ok(float_sqrt(z.to_floats()).into())
}

/// The library goes by way of the angle, and so misses even the root of `-3.0+4.0i`.
fn float_sqrt(z: Complex64) -> Complex64 {
    if z.im.is_infinite() {
        return Complex64::new(f64::INFINITY, z.im);
    }
    let larger = (z.re.abs() / 2.0 + z.norm() / 2.0).sqrt();
    let smaller = if larger == 0.0 { 0.0 } else { z.im.abs() / (2.0 * larger) };
    let (re, im) = if z.re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
    Complex64::new(re, im.copysign(z.im))
}

/// Far from the real line the library divides one infinity by another.
pub(crate) fn tan(z: Complex64) -> Complex64 {
    if z.im.abs() > 300.0 { Complex64::new(0.0, z.im.signum()) } else { z.tan() }
}

/// By Kahan's formula, in which nothing cancels.
pub(crate) fn asin(z: Complex64) -> Complex64 {
    let (below, above) = (float_sqrt(Complex64::new(1.0 - z.re, -z.im)), float_sqrt(Complex64::new(1.0 + z.re, z.im)));
    Complex64::new(z.re.atan2((below * above).re), (below.conj() * above).im.asinh())
}

pub(crate) fn acos(z: Complex64) -> Complex64 {
    let asin = asin(z);
    Complex64::new(FRAC_PI_2 - asin.re, -asin.im)
}

/// `size` times -1 to the power `half_turns`.
pub(crate) fn turned(size: f64, half_turns: f64) -> Complex64 {
    match half_turns.rem_euclid(2.0) {
        0.5 => Complex64::new(0.0, size),
        1.5 => Complex64::new(0.0, -size),
        _ => Complex64::from_polar(size, half_turns % 2.0 * std::f64::consts::PI),
    }
}

pub(crate) fn expt(cx: &mut Cx, base: Complex, exponent: &Complex) -> Result<Complex, Suspended> {
    if let Some(times) = exponent.re.to_integer().filter(|_| exponent.is_real()) {
        return whole_power(cx, base, &times);
    }
    let power = exponent.to_floats();
    if base.is_zero() {
        return match power {
            _ if exponent.is_zero() => Ok(Number::Float(1.0).into()),
            _ if power.re > 0.0 && base.is_exact() && exponent.is_exact() => Ok(base),
            _ if power.re > 0.0 => Ok(Number::Float(0.0).into()),
            _ => Arithmetic::division_by_zero(cx),
        };
    }
    Ok(match power {
        Complex64 { re: 0.5, im: 0.0 } => float_sqrt(base.to_floats()),
        Complex64 { re, im: 0.0 } => base.to_floats().powf(re),
        _ => (power * base.to_floats().ln()).exp(),
    }
    .into())
}

fn whole_power(cx: &mut Cx, base: Complex, times: &BigInt) -> Result<Complex, Suspended> {
    let one = || Complex::from(Number::Int(1));
    let mut result = one();
    for bit in (0..times.bits()).rev() {
        cx.tick()?;
        result = Multiply.on_complex(cx, result.clone(), result)?;
        if times.magnitude().bit(bit) {
            result = Multiply.on_complex(cx, result, base.clone())?;
        }
    }
    if times.is_negative() { Divide.on_complex(cx, one(), result) } else { Ok(result) }
}
