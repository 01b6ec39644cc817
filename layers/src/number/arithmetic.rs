//! The four operations and the comparisons, as primitives.

use super::{Number, is_number, reserve_bits};
use crate::arguments::{all, chain, turn};
use dobos_kernel::{Comp, Cx, Failure, Primitive, Suspended, Value};
use num_traits::NumOps;
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// Reducing a ratio takes quadratic time, so it counts as this many times its size.
const RATIO_WEIGHT: u64 = 64;

impl Arithmetic {
    /// On small integers and floats, if the result is one too.
    #[inline(always)]
    pub(crate) fn quick(self, a: &Value, b: &Value) -> Option<Value> {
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
        match (&a, &b) {
            (Number::Int(a), Number::Int(b)) if let Some(n) = self.on_ints(*a, *b) => return Ok(Number::Int(n)),
            (Number::Float(_), _) | (_, Number::Float(_)) => {
                return Ok(Number::Float(self.on(a.to_float(), b.to_float())));
            }
            _ => {}
        }
        if let (Some(x), Some(y), false) = (a.to_integer(), b.to_integer(), self == Self::Divide) {
            reserve_bits(cx, if self == Self::Multiply { a.bits() + b.bits() } else { a.bits().max(b.bits()) })?;
            return Ok(self.on(x, y).into());
        }
        reserve_bits(cx, (a.bits() + b.bits()) * RATIO_WEIGHT)?;
        Ok(self.on(a.to_ratio().unwrap_or_default(), b.to_ratio().unwrap_or_default()).into())
    }

    /// From left to right. Alone, the operand of `-` or `/` is inverted.
    pub(crate) fn fold(self, cx: &mut Cx, arguments: &[Value]) -> Comp {
        if let [first, rest @ ..] = arguments
            && !rest.is_empty()
            && let Some(result) = rest.iter().try_fold(first.clone(), |a, b| self.quick(&a, b))
        {
            return Ok(result);
        }
        all(cx, "a number", arguments, is_number)?;
        let neutral = Number::Int(i64::from(matches!(self, Self::Multiply | Self::Divide)));
        // Each is copied only when its turn comes.
        let mut numbers = arguments.iter().filter_map(Number::of);
        let first = match (self, arguments) {
            (Self::Subtract, [only]) if let Some(x) = only.as_float() => return Ok((-x).into()),
            (Self::Subtract | Self::Divide, [_]) => neutral,
            _ => numbers.next().unwrap_or(neutral),
        };
        let step = |so_far, (index, next)| turn(cx, index).and_then(|()| self.apply(cx, so_far, next));
        numbers.enumerate().try_fold(first, step).map(Value::from)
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

/// The primitive that says whether each of its operands stands to the next as `holds` wants.
pub(crate) fn comparison(usage: &str, holds: impl Fn(Ordering) -> bool + Copy + 'static) -> Primitive {
    let order = |a: &Value, b: &Value| Number::of(a)?.compare(&Number::of(b)?);
    chain(usage, "a number", is_number, move |a, b| order(a, b).is_some_and(holds)).quick2(move |a, b| {
        match (a.as_int(), b.as_int()) {
            (Some(a), Some(b)) => Some(holds(a.cmp(&b)).into()),
            _ => Some(as_float(a)?.partial_cmp(&as_float(b)?).is_some_and(holds).into()),
        }
    })
}
