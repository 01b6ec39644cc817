//! Reading a number as R7RS writes it.

use super::{Number, from_digits};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

/// Reducing a fraction takes quadratic time, so one with more digits than this is not read.
const MOST_DIGITS: usize = 20_000;

/// The real number that `text` spells, in `radix` unless it has a prefix.
pub(crate) fn parse(text: &str, radix: u32) -> Option<Number> {
    let (digits, style) = Style::of(text, radix)?;
    style
        .real(&digits)
        .or_else(|| style.complex(&digits).filter(|(_, other)| other.is_exact_zero()).map(|(real, _)| real))
}

/// Whether `word` is a number that is not real.
pub(crate) fn is_complex(word: &str) -> bool {
    let parts = Style::of(word, 10).and_then(|(digits, style)| style.complex(&digits));
    parts.is_some_and(|(_, other)| !other.is_exact_zero())
}

/// What the prefixes of a number say.
#[derive(Clone, Copy)]
struct Style {
    radix: u32,
    is_exact: Option<bool>,
}

impl Style {
    /// What follows the prefixes, in lower case, and what they say.
    fn of(text: &str, usual_radix: u32) -> Option<(String, Self)> {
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

    /// The two parts of `a+bi`, `+bi` or `a@b`.
    fn complex(self, text: &str) -> Option<(Number, Number)> {
        if let Some((size, angle)) = text.split_once('@') {
            return Some((self.real(size)?, self.real(angle)?));
        }
        let text = text.strip_suffix('i')?;
        // The last sign may be that of an exponent.
        text.rmatch_indices(['+', '-']).take(2).find_map(|(at, sign)| {
            let (real, imaginary) = text.split_at(at);
            let imaginary = if imaginary == sign { Number::Int(1) } else { self.real(imaginary)? };
            Some((if real.is_empty() { Number::Int(0) } else { self.real(real)? }, imaginary))
        })
    }

    fn real(self, text: &str) -> Option<Number> {
        let unsigned = text.strip_prefix(['+', '-']);
        let size = match (unsigned, unsigned.unwrap_or(text)) {
            (Some("inf.0"), _) => Number::Float(f64::INFINITY),
            (Some("nan.0"), _) => return (self.is_exact != Some(true)).then_some(Number::Float(f64::NAN)),
            (_, digits) => self.fraction(digits).or_else(|| self.decimal(digits))?,
        };
        let is_negative = text.starts_with('-');
        match (size, self.is_exact) {
            (Number::Float(_), Some(true)) => None,
            (size @ Number::Float(_), _) | (size, Some(false)) => {
                Some(Number::Float(if is_negative { -size.to_float() } else { size.to_float() }))
            }
            (Number::Int(n), _) => Some(Number::Int(if is_negative { -n } else { n })),
            (size, _) => size.to_ratio().map(|size| if is_negative { -size } else { size }.into()),
        }
    }

    fn natural(self, digits: &str) -> Option<Number> {
        match self.radix {
            _ if !digits.chars().all(|c| c.is_digit(self.radix)) => None,
            10 => Number::parse_integer(digits),
            radix => from_digits(digits, radix).map(Number::from),
        }
    }

    fn fraction(self, text: &str) -> Option<Number> {
        let Some((top, bottom)) = text.split_once('/') else { return self.natural(text) };
        let [top, bottom] = [top, bottom].map(|digits| self.natural(digits)?.to_integer());
        let bottom = bottom.filter(|bottom| !bottom.is_zero() && text.len() < MOST_DIGITS)?;
        Some(BigRational::new(top?, bottom).into())
    }

    fn decimal(self, text: &str) -> Option<Number> {
        let (mantissa, exponent) = text.split_once(['e', 's', 'f', 'd', 'l']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        if self.radix != 10 || digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        if self.is_exact != Some(true) {
            return format!("{mantissa}e{exponent}").parse().ok().map(Number::Float);
        }
        let shift = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
        let places = u32::try_from(shift.abs()).ok().filter(|places| *places as usize + digits.len() < MOST_DIGITS)?;
        let (digits, scale) = (self.natural(&digits)?.to_ratio()?, BigInt::from(10).pow(places));
        Some(if shift.is_negative() { digits / scale } else { digits * scale }.into())
    }
}
