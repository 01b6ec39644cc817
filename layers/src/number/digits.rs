//! Integers as digits, and back. Long ones go by halves, which is quicker and can be interrupted.

use super::long::{log2, power, product, truncated, words};
use super::meter::Meter;
use num_bigint::BigInt;
use num_traits::{Num, Signed};

/// The library converts so many digits in one piece.
const CHUNK: usize = 2048;

fn bits_of(digits: usize, radix: u32) -> u64 {
    (digits as f64 * f64::from(radix).log2()) as u64
}

/// The steps of one piece, which are linear only if a digit is a whole number of bits.
fn steps_of(digits: usize, radix: u32) -> u64 {
    if radix.is_power_of_two() { digits as u64 } else { words(bits_of(digits, radix)).pow(2) }
}

/// `radix` to the powers `CHUNK`, `2 * CHUNK`, `4 * CHUNK` and so on, while those are less than `digits`.
fn scales<M: Meter>(meter: &mut M, digits: usize, radix: u32) -> Result<Vec<BigInt>, M::Stop> {
    let mut scales: Vec<BigInt> = Vec::new();
    while !radix.is_power_of_two() && CHUNK << scales.len() < digits {
        let next = match scales.last() {
            Some(last) => product(meter, last, last)?,
            None => power(meter, &radix.into(), CHUNK as u64)?,
        };
        scales.push(next);
    }
    Ok(scales)
}

/// Each of `digits` is one of `radix`.
pub(crate) fn from_digits<M: Meter>(meter: &mut M, digits: &str, radix: u32) -> Result<BigInt, M::Stop> {
    let digits = digits.trim_start_matches('0');
    meter.allow(bits_of(digits.len().saturating_sub(1), radix))?;
    let scales = scales(meter, digits.len(), radix)?;
    let n = read(meter, digits, radix, &scales)?;
    meter.allow(n.bits())?;
    Ok(n)
}

fn read<M: Meter>(meter: &mut M, digits: &str, radix: u32, scales: &[BigInt]) -> Result<BigInt, M::Stop> {
    let Some((scale, smaller)) = scales.split_last() else {
        meter.pay(steps_of(digits.len(), radix))?;
        return Ok(BigInt::from_str_radix(digits, radix).unwrap_or_default());
    };
    let (high, low) = digits.split_at(digits.len().saturating_sub(CHUNK << smaller.len()));
    let high = read(meter, high, radix, smaller)?;
    Ok(product(meter, &high, scale)? + read(meter, low, radix, smaller)?)
}

/// No fewer than the digits of `n`, and at most two more.
pub(crate) fn most_digits(n: &BigInt, radix: u32) -> usize {
    (log2(n) / f64::from(radix).log2()) as usize + 2
}

/// With a sign, if `n` is negative.
pub(crate) fn to_digits<M: Meter>(meter: &mut M, n: &BigInt, radix: u32) -> Result<String, M::Stop> {
    let length = most_digits(n, radix);
    let scales = scales(meter, length, radix)?;
    if scales.is_empty() {
        meter.pay(steps_of(length, radix))?;
        return Ok(n.to_str_radix(radix));
    }
    let mut text = String::from(if n.is_negative() { "-" } else { "" });
    write(meter, &mut text, &n.abs(), 0, radix, &scales)?;
    Ok(text)
}

/// Add the digits of `n` to `text`, after enough zeros to fill `width`.
fn write<M: Meter>(
    meter: &mut M,
    text: &mut String,
    n: &BigInt,
    width: usize,
    radix: u32,
    scales: &[BigInt],
) -> Result<(), M::Stop> {
    let Some((scale, smaller)) = scales.split_last() else {
        meter.pay(steps_of(CHUNK, radix))?;
        let digits = n.to_str_radix(radix);
        text.extend(std::iter::repeat_n('0', width.saturating_sub(digits.len())));
        text.push_str(&digits);
        return Ok(());
    };
    if n < scale {
        return write(meter, text, n, width, radix, smaller);
    }
    let low_width = CHUNK << smaller.len();
    let (high, low) = truncated(meter, n, scale)?;
    write(meter, text, &high, width.saturating_sub(low_width), radix, smaller)?;
    write(meter, text, &low, low_width, radix, smaller)
}
