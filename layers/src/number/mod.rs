//! Numbers of any size. The kernel has 64-bit integers and floats; bigger integers and ratios are objects.

mod arithmetic;
pub(crate) mod numeral;

pub(crate) use arithmetic::{Arithmetic, comparison};

use dobos_kernel::{Cx, Object, Printer, Suspended, Trace, Value};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Num, ToPrimitive, Zero};
use std::cmp::Ordering;

/// An integer that does not fit 64 bits.
struct Big(BigInt);

/// A ratio that is no integer.
struct Ratio(BigRational);

/// A number, in the narrowest of these forms that holds it.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    Int(i64),
    Big(BigInt),
    Ratio(BigRational),
    Float(f64),
}

impl Number {
    pub(crate) fn of(value: &Value) -> Option<Self> {
        let small = value.as_int().map(Self::Int).or_else(|| value.as_float().map(Self::Float));
        small
            .or_else(|| value.downcast().map(|Big(n)| Self::Big(n.clone())))
            .or_else(|| value.downcast().map(|Ratio(r)| Self::Ratio(r.clone())))
    }

    pub(crate) fn expect(cx: &mut Cx, value: &Value) -> Result<Self, Suspended> {
        cx.expect("a number", value, Self::of)
    }

    /// An optional sign, then decimal digits.
    pub(crate) fn parse_integer(text: &str) -> Option<Self> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        let big = || from_digits(digits, 10).map(|n| Self::from(if text.starts_with('-') { -n } else { n }));
        text.parse().ok().map(Self::Int).or_else(big)
    }

    pub(crate) fn to_integer(&self) -> Option<BigInt> {
        match self {
            Self::Int(n) => Some((*n).into()),
            Self::Big(n) => Some(n.clone()),
            Self::Ratio(_) | Self::Float(_) => None,
        }
    }

    /// `None` for an infinity, or what is not a number.
    pub(crate) fn to_ratio(&self) -> Option<BigRational> {
        match self {
            Self::Ratio(r) => Some(r.clone()),
            Self::Float(x) => BigRational::from_float(*x),
            _ => self.to_integer().map(BigRational::from_integer),
        }
    }

    pub(crate) fn to_float(&self) -> f64 {
        match self {
            Self::Int(n) => *n as f64,
            Self::Big(n) => n.to_f64().unwrap_or(f64::NAN),
            Self::Ratio(r) => r.to_f64().unwrap_or(f64::NAN),
            Self::Float(x) => *x,
        }
    }

    pub(crate) fn is_exact_zero(&self) -> bool {
        matches!(self, Self::Int(0))
    }

    pub(crate) fn bits(&self) -> u64 {
        match self {
            Self::Int(_) | Self::Float(_) => 64,
            Self::Big(n) => n.bits(),
            Self::Ratio(r) => r.numer().bits() + r.denom().bits(),
        }
    }

    /// Exact, even between a float and what no float can hold.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Big(a), Self::Big(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Float(a), Self::Int(b)) if b.unsigned_abs() < 1 << 53 => a.partial_cmp(&(*b as f64)),
            (Self::Float(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
            (_, Self::Float(_)) => other.compare(self).map(Ordering::reverse),
            _ => {
                // `Ratio`'s own comparison recurses once for each term of a continued fraction.
                let (a, b) = (self.to_ratio()?, other.to_ratio()?);
                Some((a.numer() * b.denom()).cmp(&(b.numer() * a.denom())))
            }
        }
    }
}

/// By halves, since the library's own conversion takes quadratic time.
fn from_digits(digits: &str, radix: u32) -> Option<BigInt> {
    if digits.len() <= 4096 || radix.is_power_of_two() {
        return BigInt::from_str_radix(digits, radix).ok();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let scale = BigInt::from(radix).pow(u32::try_from(low.len()).ok()?);
    Some(from_digits(high, radix)? * scale + from_digits(low, radix)?)
}

/// Make sure that a number of `bits` is allowed. Time, not space, is what huge numbers run out of, so the largest is
/// a small part of the memory limit: 2 MiB of 2 GiB.
pub(crate) fn reserve_bits(cx: &mut Cx, bits: u64) -> Result<(), Suspended> {
    let (bytes, memory) = (usize::try_from(bits / 8).unwrap_or(usize::MAX), cx.limits().memory);
    if bytes > (memory / 1024).max(256 << 10) {
        let message = format!("a number of {bytes} bytes is too large for the memory limit");
        return cx.report(dobos_kernel::Error::past(dobos_kernel::Limit::Memory, message));
    }
    cx.reserve(bytes)
}

impl From<BigInt> for Number {
    fn from(n: BigInt) -> Self {
        n.to_i64().map_or(Self::Big(n), Self::Int)
    }
}

impl From<BigRational> for Number {
    fn from(r: BigRational) -> Self {
        if r.is_integer() || r.is_zero() { r.into_raw().0.into() } else { Self::Ratio(r) }
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Int(n) => n.into(),
            Number::Float(x) => x.into(),
            Number::Big(n) => Self::object(Big(n)),
            Number::Ratio(r) => Self::object(Ratio(r)),
        }
    }
}

pub(crate) fn is_integer(value: &Value) -> bool {
    value.as_int().is_some() || value.downcast::<Big>().is_some()
}

pub(crate) fn is_number(value: &Value) -> bool {
    is_integer(value) || value.as_float().is_some() || value.downcast::<Ratio>().is_some()
}

impl Trace for Big {}

impl Object for Big {
    fn show(&self, out: &mut Printer) {
        out.text(self.0.to_string());
    }

    fn size(&self) -> usize {
        (self.0.bits() / 8) as usize
    }

    fn is_same(&self, other: &Value) -> bool {
        other.downcast().is_some_and(|Big(other)| self.0 == *other)
    }
}

impl Trace for Ratio {}

impl Object for Ratio {
    fn show(&self, out: &mut Printer) {
        out.text(self.0.to_string());
    }

    fn size(&self) -> usize {
        ((self.0.numer().bits() + self.0.denom().bits()) / 8) as usize
    }

    fn is_same(&self, other: &Value) -> bool {
        other.downcast().is_some_and(|Ratio(other)| self.0.numer() == other.numer() && self.0.denom() == other.denom())
    }
}
