//! The four operations and the comparisons, as primitives.

use super::complex::{Complex, is_complex, is_unreal};
use super::{Meter, Number, is_number, long, ratio};
use crate::arguments::{all, chain, turn};
use dobos_kernel::{Comp, Cx, Failure, Primitive, Suspended, Value};
use num_rational::BigRational;
use num_traits::NumOps;
use std::cmp::Ordering;

/// An operation on numbers. Its result is exact unless an operand is a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`, which signals an error if it divides by an exact zero.
    Divide,
}

impl Arithmetic {
    /// On small integers and floats, if the result is one too: the shortcut for [`Primitive::quick2`].
    #[inline(always)]
    pub fn quick(self, a: &Value, b: &Value) -> Option<Value> {
        match (a.as_int(), b.as_int()) {
            (Some(a), Some(b)) => self.on_ints(a, b).map(Value::from),
            (None, None) => Some(self.on(a.as_float()?, b.as_float()?).into()),
            _ => self.mixed(a, b),
        }
    }

    /// A small integer and a float. Dividing by an exact zero is left to [`Arithmetic::apply`].
    #[inline(never)]
    fn mixed(self, a: &Value, b: &Value) -> Option<Value> {
        let fails = self == Self::Divide && b.as_int() == Some(0);
        Some(self.on(as_float(a)?, as_float(b).filter(|_| !fails)?).into())
    }

    #[inline(always)]
    fn on_ints(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => a.checked_div(b).filter(|_| a % b == 0),
        }
    }

    #[inline(always)]
    fn on<N: NumOps>(self, a: N, b: N) -> N {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
        }
    }

    pub(crate) fn apply(self, cx: &mut Cx, a: Number, b: Number) -> Result<Number, Suspended> {
        if self == Self::Divide && b.is_exact_zero() {
            return Self::division_by_zero(cx);
        }
        match (a, b) {
            (Number::Int(a), Number::Int(b)) if let Some(n) = self.on_ints(a, b) => Ok(Number::Int(n)),
            (a @ Number::Float(_), b) | (a, b @ Number::Float(_)) => self.inexactly(cx, &a, &b).map(Number::Float),
            (a, b) => self.exactly(cx, &a, &b),
        }
    }

    fn exactly(self, cx: &mut Cx, a: &Number, b: &Number) -> Result<Number, Suspended> {
        if let (Some(x), Some(y)) = (a.to_integer(), b.to_integer()) {
            match self {
                Self::Add | Self::Subtract => {
                    let result = self.on(x, y);
                    cx.allow(result.bits())?;
                    return Ok(result.into());
                }
                Self::Multiply => {
                    cx.allow(x.bits() + y.bits())?;
                    return long::product(cx, &x, &y).map(Number::from);
                }
                Self::Divide => {}
            }
        }
        let result = Number::from(self.on_ratios(cx, a, b)?);
        cx.allow(result.bits())?;
        Ok(result)
    }

    /// Both are finite.
    fn on_ratios(self, cx: &mut Cx, a: &Number, b: &Number) -> Result<BigRational, Suspended> {
        let (a, b) = (a.to_ratio().unwrap_or_default(), b.to_ratio().unwrap_or_default());
        match self {
            Self::Add => ratio::sum(cx, &a, &b),
            Self::Subtract => ratio::sum(cx, &a, &-b),
            Self::Multiply => ratio::product(cx, &a, &b),
            Self::Divide => ratio::product(cx, &a, &b.recip()),
        }
    }

    /// One of the two is a float. An operand that no float can hold is not rounded first, as the result may fit one.
    fn inexactly(self, cx: &mut Cx, a: &Number, b: &Number) -> Result<f64, Suspended> {
        let (x, y) = (a.to_float(), b.to_float());
        let float = match (a.is_beyond_floats(), b.is_beyond_floats()) {
            (false, false) => return Ok(self.on(x, y)),
            (true, _) => y,
            (_, true) => x,
        };
        let scales = matches!(self, Self::Multiply | Self::Divide);
        if float.is_finite() && !(scales && float == 0.0) {
            return Ok(Number::from(self.on_ratios(cx, a, b)?).to_float());
        }
        // The float decides the result, but for its sign.
        Ok(if a.is_beyond_floats() { self.on(x.signum(), y) } else { self.on(x, y.signum()) })
    }

    /// From left to right. Alone, the operand of `-` or `/` is inverted. What is no number is a `type` error.
    pub fn fold(self, cx: &mut Cx, arguments: &[Value]) -> Comp {
        if let [first, rest @ ..] = arguments
            && !rest.is_empty()
            && let Some(result) = rest.iter().try_fold(first.clone(), |a, b| self.quick(&a, b))
        {
            return Ok(result);
        }
        if arguments.iter().any(is_unreal) {
            return self.fold_complex(cx, arguments);
        }
        all(cx, "a number", arguments, is_number)?;
        let neutral = Number::Int(i64::from(matches!(self, Self::Multiply | Self::Divide)));
        // Each is copied only when its turn comes.
        let (mut result, rest) = match (self, arguments) {
            (Self::Subtract, [only]) if let Some(x) = only.as_float() => return Ok((-x).into()),
            (Self::Subtract | Self::Divide, [_]) | (_, []) => (neutral, arguments),
            (_, [first, rest @ ..]) => (Number::expect(cx, first)?, rest),
        };
        for (index, next) in rest.iter().enumerate() {
            turn(cx, index)?;
            let next = Number::expect(cx, next)?;
            cx.pay(long::words(result.bits()))?;
            result = self.apply(cx, result, next)?;
        }
        Ok(result.into())
    }

    pub(crate) fn division_by_zero<T>(cx: &mut Cx) -> Result<T, Suspended> {
        // The code is the one in Ganz and Friedman's paper.
        cx.report(Failure::described(9002.into(), "division by zero"))
    }
}

/// A float, or a small integer that one holds exactly.
#[inline]
fn as_float(x: &Value) -> Option<f64> {
    x.as_float().or_else(|| x.as_int().filter(|n| n.unsigned_abs() < 1 << 53).map(|n| n as f64))
}

/// How `a` stands to `b`, exactly. `None` if either is NaN, and a `type` error if either is no number.
pub fn compare(cx: &mut Cx, a: &Value, b: &Value) -> Result<Option<Ordering>, Suspended> {
    let (a, b) = (Number::expect(cx, a)?, Number::expect(cx, b)?);
    a.order(cx, &b)
}

/// The primitive that says whether each of its operands stands to the next as `holds` wants.
pub(crate) fn comparison(usage: &str, holds: impl Fn(Ordering) -> bool + Copy + 'static) -> Primitive {
    chain(usage, "a number", is_complex, move |cx, a, b| Ok(compare(cx, a, b)?.is_some_and(holds)))
        .quick2(move |a, b| compare_quickly(a, b, holds))
}

/// The one comparison that also takes what is not real.
pub(crate) fn equality(usage: &str) -> Primitive {
    let are_equal = |cx: &mut Cx, a: &Value, b: &Value| {
        let (a, b) = (Complex::expect(cx, a)?, Complex::expect(cx, b)?);
        a.equals(cx, &b)
    };
    chain(usage, "a number", is_complex, are_equal).quick2(|a, b| compare_quickly(a, b, Ordering::is_eq))
}

#[inline(always)]
fn compare_quickly(a: &Value, b: &Value, holds: impl Fn(Ordering) -> bool) -> Option<Value> {
    match (a.as_int(), b.as_int()) {
        (Some(a), Some(b)) => Some(holds(a.cmp(&b)).into()),
        _ => Some(as_float(a)?.partial_cmp(&as_float(b)?).is_some_and(holds).into()),
    }
}
