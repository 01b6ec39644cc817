//! Reading a number as R7RS writes it.

use super::complex::Complex;
use super::digits::from_digits;
use super::meter::{Budget, Meter};
use super::{Number, long, ratio};
use num_bigint::BigInt;
use num_traits::Zero;

/// The real number that `text` spells, in `radix` unless it has a prefix.
pub(crate) fn parse<M: Meter>(meter: &mut M, text: &str, radix: u32) -> Result<Option<Number>, M::Stop> {
    Ok(parse_complex(meter, text, radix)?.filter(Complex::is_real).map(|z| z.re))
}

/// The same for any number.
pub(crate) fn parse_complex<M: Meter>(meter: &mut M, text: &str, radix: u32) -> Result<Option<Complex>, M::Stop> {
    let Some((digits, style)) = Style::of(text, radix) else { return Ok(None) };
    let mut reading = Reading { style, meter, stop: None };
    let number = reading.real(&digits).map(Complex::from).or_else(|| reading.complex(&digits));
    reading.stop.map_or(Ok(number), Err)
}

/// The real number that a word spells which a reader has met.
pub(crate) fn parse_word(word: &str) -> Option<Number> {
    parse(&mut Budget::for_word(word), word, 10).ok()?
}

/// The same for a number that is not real.
pub(crate) fn parse_complex_word(word: &str) -> Option<Complex> {
    if !word.ends_with(['i', 'I']) && !word.contains('@') {
        return None;
    }
    parse_complex(&mut Budget::for_word(word), word, 10).ok()?.filter(|z| !z.is_real())
}

/// What the prefixes of a number say.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) radix: u32,
    pub(super) is_exact: Option<bool>,
}

impl Style {
    /// What follows the prefixes, in lower case, and what they say.
    pub(super) fn of(text: &str, usual_radix: u32) -> Option<(String, Self)> {
        text.chars().next().filter(|c| c.is_digit(usual_radix) || "#+-.".contains(*c))?;
        let (mut rest, mut radix, mut is_exact) = (text, None, None);
        while let [b'#', letter, ..] = rest.as_bytes() {
            let is_repeated = match letter.to_ascii_lowercase() {
                b'b' => radix.replace(2).is_some(),
                b'o' => radix.replace(8).is_some(),
                b'd' => radix.replace(10).is_some(),
                b'x' => radix.replace(16).is_some(),
                b'e' => is_exact.replace(true).is_some(),
                b'i' => is_exact.replace(false).is_some(),
                _ => return None,
            };
            rest = rest.get(2..).filter(|_| !is_repeated)?;
        }
        Some((rest.to_ascii_lowercase(), Self { radix: radix.unwrap_or(usual_radix), is_exact }))
    }
}

struct Reading<'a, M: Meter> {
    style: Style,
    meter: &'a mut M,
    /// Once the meter has refused some work, nothing more is a number.
    stop: Option<M::Stop>,
}

impl<M: Meter> Reading<'_, M> {
    fn metered<T>(&mut self, work: impl FnOnce(&mut M) -> Result<T, M::Stop>) -> Option<T> {
        if self.stop.is_some() {
            return None;
        }
        match work(self.meter) {
            Ok(done) => Some(done),
            Err(stop) => {
                self.stop = Some(stop);
                None
            }
        }
    }

    /// `a+bi`, `+bi` or `a@b`.
    fn complex(&mut self, text: &str) -> Option<Complex> {
        if let Some((size, angle)) = text.split_once('@') {
            let z = Complex::polar(self.real(size)?, self.real(angle)?);
            return if self.style.is_exact == Some(true) { z.to_exact() } else { Some(z) };
        }
        let text = text.strip_suffix('i')?;
        // The last sign may be that of an exponent.
        text.rmatch_indices(['+', '-']).take(2).find_map(|(at, sign)| {
            let (real, imaginary) = text.split_at(at);
            let imaginary = if imaginary == sign { self.real(&format!("{sign}1"))? } else { self.real(imaginary)? };
            Some(Complex::new(if real.is_empty() { Number::Int(0) } else { self.real(real)? }, imaginary))
        })
    }

    fn real(&mut self, text: &str) -> Option<Number> {
        let unsigned = text.strip_prefix(['+', '-']);
        let size = match (unsigned, unsigned.unwrap_or(text)) {
            (Some("inf.0"), _) => Number::Float(f64::INFINITY),
            (Some("nan.0"), _) => return (self.style.is_exact != Some(true)).then_some(Number::Float(f64::NAN)),
            (_, digits) => self.fraction(digits).or_else(|| self.decimal(digits))?,
        };
        let is_negative = text.starts_with('-');
        match (size, self.style.is_exact) {
            (Number::Float(_), Some(true)) => None,
            (size @ Number::Float(_), _) | (size, Some(false)) => {
                Some(Number::Float(if is_negative { -size.to_float() } else { size.to_float() }))
            }
            (Number::Int(n), _) => Some(Number::Int(if is_negative { -n } else { n })),
            (size, _) => size.to_ratio().map(|size| if is_negative { -size } else { size }.into()),
        }
    }

    fn is_natural(&self, digits: &str) -> bool {
        !digits.is_empty() && digits.chars().all(|c| c.is_digit(self.style.radix))
    }

    fn natural(&mut self, digits: &str) -> Option<BigInt> {
        let radix = self.style.radix;
        self.metered(|meter| from_digits(meter, digits, radix))
    }

    fn fraction(&mut self, text: &str) -> Option<Number> {
        if self.is_natural(text) {
            return match i64::from_str_radix(text, self.style.radix) {
                Ok(small) => Some(Number::Int(small)),
                Err(_) => self.natural(text).map(Number::from),
            };
        }
        let (top, bottom) = text.split_once('/')?;
        if !self.is_natural(top) || !self.is_natural(bottom) {
            return None;
        }
        let (top, bottom) = (self.natural(top)?, self.natural(bottom)?);
        if bottom.is_zero() { None } else { self.quotient(&top, &bottom) }
    }

    fn quotient(&mut self, top: &BigInt, bottom: &BigInt) -> Option<Number> {
        self.metered(|meter| {
            let number = Number::from(ratio::reduced(meter, top, bottom)?);
            meter.allow(number.bits())?;
            Ok(number)
        })
    }

    fn decimal(&mut self, text: &str) -> Option<Number> {
        let (mantissa, exponent) = text.split_once(['e', 's', 'f', 'd', 'l']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        if self.style.radix != 10 || !self.is_natural(&digits) {
            return None;
        }
        let shift = saturated(exponent)?.saturating_sub(fraction.len() as i64);
        if self.style.is_exact != Some(true) {
            return nearest_float(&digits, shift).map(Number::Float);
        }
        let digits = self.natural(&digits)?;
        if digits.is_zero() {
            return Some(Number::Int(0));
        }
        let scale = self.metered(|meter| long::power(meter, &10.into(), shift.unsigned_abs()))?;
        if shift.is_negative() {
            return self.quotient(&digits, &scale);
        }
        self.metered(|meter| {
            meter.allow(digits.bits() + scale.bits())?;
            long::product(meter, &digits, &scale).map(Number::from)
        })
    }
}

/// An integer, or the nearest that fits 64 bits.
fn saturated(text: &str) -> Option<i64> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    Some(text.parse().unwrap_or(if text.starts_with('-') { i64::MIN } else { i64::MAX }))
}

/// `digits` times ten to the power `shift`. The point is moved to the front, since the standard library cuts a huge
/// exponent short even where as many digits make up for it.
fn nearest_float(digits: &str, shift: i64) -> Option<f64> {
    let digits = digits.trim_start_matches('0');
    format!("0.{digits}0e{}", shift.saturating_add(digits.len() as i64)).parse().ok()
}
