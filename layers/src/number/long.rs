//! Arithmetic on integers, in pieces that are each paid for first. A piece is one call of `num-bigint`, which cannot
//! be interrupted.

use super::meter::{Meter, STEPS_PER_TURN};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The most steps in a piece: some hundredths of a second. The tests of this file cut small numbers too.
const PIECE: u64 = if cfg!(test) { 64 } else { 1 << 25 };

/// Finding a common divisor takes quadratic time, so the smaller operand counts as this many times its size.
const GCD_WEIGHT: u64 = 16;

pub(crate) fn words(bits: u64) -> u64 {
    bits / 64 + 1
}

/// About what the library takes to multiply. Beyond 64 words it does better than the schoolbook.
fn product_steps(a_bits: u64, b_bits: u64) -> u64 {
    let (short, long) = (words(a_bits.min(b_bits)), words(a_bits.max(b_bits)));
    if short <= 64 { long * short } else { long * 8 * short.isqrt() }
}

/// `high` and `low` such that `n = high * 2^at + low`, where `low` is not negative.
fn split(n: &BigInt, at: u64) -> (BigInt, BigInt) {
    let high = n >> at;
    let low = n - (&high << at);
    (high, low)
}

/// By Karatsuba's method, down to pieces.
pub(crate) fn product<M: Meter>(meter: &mut M, a: &BigInt, b: &BigInt) -> Result<BigInt, M::Stop> {
    let steps = product_steps(a.bits(), b.bits());
    if steps <= PIECE {
        meter.pay(steps)?;
        return Ok(a * b);
    }
    let (long, short) = if a.bits() >= b.bits() { (a, b) } else { (b, a) };
    let half = long.bits() / 2;
    let (long_high, long_low) = split(long, half);
    if short.bits() <= half {
        return Ok((product(meter, &long_high, short)? << half) + product(meter, &long_low, short)?);
    }
    let (short_high, short_low) = split(short, half);
    let high = product(meter, &long_high, &short_high)?;
    let low = product(meter, &long_low, &short_low)?;
    let middle = product(meter, &(long_high + long_low), &(short_high + short_low))? - &high - &low;
    Ok((high << (2 * half)) + (middle << half) + low)
}

/// The quotient toward zero, and the remainder. `b` is not zero.
pub(crate) fn truncated<M: Meter>(meter: &mut M, a: &BigInt, b: &BigInt) -> Result<(BigInt, BigInt), M::Stop> {
    let quotient_bits = a.bits().saturating_sub(b.bits());
    let steps = 2 * product_steps(quotient_bits, b.bits());
    if steps <= PIECE || a.bits() < b.bits() {
        meter.pay(steps)?;
        return Ok(a.div_rem(b));
    }
    if a.is_negative() || b.is_negative() {
        let (quotient, remainder) = truncated(meter, &a.abs(), &b.abs())?;
        let quotient = if a.sign() == b.sign() { quotient } else { -quotient };
        return Ok((quotient, if a.is_negative() { -remainder } else { remainder }));
    }
    if b.bits() > quotient_bits + 128 {
        // The leading bits give the quotient, or one more.
        let dropped = b.bits() - quotient_bits - 64;
        let (quotient, _) = truncated(meter, &(a >> dropped), &(b >> dropped))?;
        let remainder = a - product(meter, &quotient, b)?;
        return Ok(if remainder.is_negative() { (quotient - 1, remainder + b) } else { (quotient, remainder) });
    }
    let half = quotient_bits / 2;
    let (high, low) = split(a, half);
    let (upper, carried) = truncated(meter, &high, b)?;
    let (lower, remainder) = truncated(meter, &((carried << half) + low), b)?;
    Ok(((upper << half) + lower, remainder))
}

/// The quotient toward minus infinity, and the remainder. `b` is not zero.
pub(crate) fn floored<M: Meter>(meter: &mut M, a: &BigInt, b: &BigInt) -> Result<(BigInt, BigInt), M::Stop> {
    let (quotient, remainder) = truncated(meter, a, b)?;
    let went_up = !remainder.is_zero() && remainder.sign() != b.sign();
    Ok(if went_up { (quotient - 1, remainder + b) } else { (quotient, remainder) })
}

/// `a / b`, where `b` divides `a`.
pub(crate) fn exact_quotient<M: Meter>(meter: &mut M, a: &BigInt, b: &BigInt) -> Result<BigInt, M::Stop> {
    let (quotient, _) = truncated(meter, a, b)?;
    Ok(quotient)
}

/// Of the size of `n`, which is not zero.
pub(crate) fn log2(n: &BigInt) -> f64 {
    let dropped = n.bits().saturating_sub(64);
    (n.magnitude() >> dropped).to_f64().unwrap_or_default().log2() + dropped as f64
}

/// The bits of `base` to the power `exponent`. Rounding may make it one too many.
pub(crate) fn power_bits(base: &BigInt, exponent: u64) -> u64 {
    if base.bits() <= 1 { 1 } else { ((log2(base) * exponent as f64 * (1.0 + 1e-15)) as u64).saturating_add(1) }
}

pub(crate) fn power<M: Meter>(meter: &mut M, base: &BigInt, exponent: u64) -> Result<BigInt, M::Stop> {
    let bits = power_bits(base, exponent);
    meter.allow(bits)?;
    meter.pay(words(bits))?;
    // The factors of two are a shift.
    let twos = base.trailing_zeros().unwrap_or(0);
    let odd = base >> twos;
    let mut result = BigInt::one();
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        result = product(meter, &result, &result)?;
        if exponent >> bit & 1 == 1 {
            result = product(meter, &result, &odd)?;
        }
    }
    Ok(result << (twos * exponent))
}

/// The square root of `n`, rounded down, and what is left over. `n` is not negative.
pub(crate) fn root<M: Meter>(meter: &mut M, n: &BigInt) -> Result<(BigInt, BigInt), M::Stop> {
    let mut guess = if n.bits() <= 1024 {
        n.sqrt()
    } else {
        // The root of the leading half is right in half of its bits, and one step of Newton's method doubles those.
        let quarter = n.bits() / 4;
        let (leading, _) = root(meter, &(n >> (2 * quarter)))?;
        let above: BigInt = (leading + 1) << quarter;
        let (below, _) = truncated(meter, n, &above)?;
        (above + below) >> 1
    };
    let mut left_over = n - product(meter, &guess, &guess)?;
    while left_over.is_negative() {
        guess -= 1;
        left_over += &guess * 2 + 1;
    }
    Ok((guess, left_over))
}

/// The greatest common divisor, by Lehmer's method (Knuth, algorithm 4.5.2 L).
pub(crate) fn gcd<M: Meter>(meter: &mut M, a: &BigInt, b: &BigInt) -> Result<BigInt, M::Stop> {
    let (large, small) = if a.magnitude() >= b.magnitude() { (a, b) } else { (b, a) };
    if let (Some(large), Some(small)) = (large.magnitude().to_u64(), small.magnitude().to_u64()) {
        return Ok(large.gcd(&small).into());
    }
    if small.is_zero() {
        meter.pay(words(large.bits()))?;
        return Ok(large.abs());
    }
    let (_, remainder) = truncated(meter, large, small)?;
    let (mut large, mut small) = (small.abs(), remainder.abs());
    let mut unpaid = 0;
    while !small.is_zero() {
        if let (Some(large), Some(small)) = (large.to_u128(), small.to_u128()) {
            return Ok(large.gcd(&small).into());
        }
        unpaid += 6 * words(large.bits());
        if unpaid >= STEPS_PER_TURN {
            meter.pay(std::mem::take(&mut unpaid))?;
        }
        (large, small) = match cofactors(&large, &small) {
            Some([a, b, c, d]) => (&large * a + &small * b, &large * c + &small * d),
            None => {
                let (_, remainder) = truncated(meter, &large, &small)?;
                (small, remainder)
            }
        };
        meter.allow(small.bits() * GCD_WEIGHT)?;
    }
    Ok(large)
}

/// The matrix of as many steps of Euclid's algorithm as the leading bits decide, if they decide any.
fn cofactors(large: &BigInt, small: &BigInt) -> Option<[i128; 4]> {
    let dropped = large.bits().saturating_sub(124);
    let (mut x, mut y) = ((large >> dropped).to_i128()?, (small >> dropped).to_i128()?);
    let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
    while y + c != 0 && y + d != 0 {
        let quotient = (x + a) / (y + c);
        if quotient != (x + b) / (y + d) {
            break;
        }
        (a, c) = (c, a - quotient * c);
        (b, d) = (d, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    (b != 0).then_some([a, b, c, d])
}

#[cfg(test)]
mod tests {
    use super::super::digits::{from_digits, to_digits};
    use super::super::meter::Free;
    use super::*;

    /// Of both signs and many sizes, with the runs of ones and zeros that upset estimates.
    fn samples() -> Vec<BigInt> {
        let mut all = vec![BigInt::zero()];
        for bits in [1_u32, 63, 64, 129, 700, 2049, 5000, 9000] {
            let round = BigInt::one() << bits;
            all.extend([
                &round - 1,
                -&round,
                round + 1,
                BigInt::from(-21).pow(bits / 4),
                BigInt::from(15).pow(bits / 3),
            ]);
        }
        all
    }

    #[test]
    fn operations_in_pieces_agree_with_the_library() {
        for a in &samples() {
            for b in &samples() {
                assert_eq!(product(&mut Free, a, b), Ok(a * b));
                assert_eq!(gcd(&mut Free, a, b), Ok(a.gcd(b)));
                if !b.is_zero() {
                    assert_eq!(truncated(&mut Free, a, b), Ok(a.div_rem(b)));
                    assert_eq!(floored(&mut Free, a, b), Ok(a.div_mod_floor(b)));
                    assert_eq!(floored(&mut Free, &(a * b - 1), b), Ok((a * b - 1_i32).div_mod_floor(b)));
                }
            }
        }
    }

    #[test]
    fn powers_and_roots_agree_with_the_library() {
        for n in &samples() {
            for exponent in [0, 1, 2, 7] {
                let wanted = n.pow(exponent);
                assert!((wanted.bits()..=wanted.bits() + 1).contains(&power_bits(n, exponent.into())));
                assert_eq!(power(&mut Free, n, exponent.into()), Ok(wanted));
            }
            for square in [n.abs(), n * n, (n * n - 1_i32).abs()] {
                assert_eq!(root(&mut Free, &square), Ok((square.sqrt(), &square - square.sqrt().pow(2))));
            }
        }
    }

    #[test]
    fn digits_agree_with_the_library() {
        for n in samples().into_iter().chain([BigInt::from(10).pow(4096), BigInt::from(10).pow(20_000) + 1]) {
            for radix in [2, 3, 10, 36] {
                let n = n.pow(3);
                assert_eq!(to_digits(&mut Free, &n, radix), Ok(n.to_str_radix(radix)));
                assert_eq!(from_digits(&mut Free, &n.abs().to_str_radix(radix), radix), Ok(n.abs()));
            }
        }
    }
}
