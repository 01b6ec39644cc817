//! Conversions between Rust's types and guest values.

use crate::layers::number;
use crate::{Error, ErrorKind, Notation, Result, Symbol, Value};

/// A Rust type that a guest value can be converted to.
pub trait FromValue: Sized {
    /// `value` as this type, or a `type` error that says what was expected.
    fn from_value(value: &Value) -> Result<Self>;
}

/// A Rust type that can be converted to a guest value.
pub trait IntoValue {
    /// This as a value of a language that is written in `notation`.
    fn into_value(self, notation: Notation) -> Result<Value>;
}

/// The arguments of a call: a tuple such as `()`, `(x,)` or `(x, y)`, or a `Vec`.
pub trait Arguments {
    /// Each of them, converted.
    fn into_values(self, notation: Notation) -> Result<Vec<Value>>;
}

pub(super) fn mismatch(expected: &str, found: &Value) -> Error {
    Error::new(ErrorKind::Type, format!("expected {expected}, but got {found:.72}"))
}

/// The items of a list, a vector or a tuple.
pub(super) fn items(value: &Value) -> Option<Vec<Value>> {
    value.as_vector().map(|vector| vector.iter().collect()).or_else(|| value.to_vec())
}

/// Scheme says that there is none with `#f`, and the infix languages with `null`.
pub(super) fn none(notation: Notation) -> Value {
    notation.choose(false.into(), Value::VOID)
}

macro_rules! plain {
    ($($type:ty: $expected:literal, $from:expr, $into:expr;)*) => {$(
        impl FromValue for $type {
            fn from_value(value: &Value) -> Result<Self> {
                let from: fn(&Value) -> Option<Self> = $from;
                from(value).ok_or_else(|| mismatch($expected, value))
            }
        }

        impl IntoValue for $type {
            fn into_value(self, _: Notation) -> Result<Value> {
                let into: fn(Self) -> Value = $into;
                Ok(into(self))
            }
        }
    )*};
}
plain! {
    Value: "a value", |value| Some(value.clone()), |value| value;
    (): "a value", |_| Some(()), |()| Value::VOID;
    bool: "a boolean", Value::as_bool, Value::from;
    char: "a character", Value::as_char, Value::from;
    String: "a string", |value| value.as_text().map(ToString::to_string), Value::from;
    Symbol: "a symbol", |value| value.as_symbol().cloned(), Value::from;
    f64: "a real number", number::to_float, Value::from;
    f32: "a real number", |value| number::to_float(value).map(|x| x as f32), |x| f64::from(x).into();
}

macro_rules! integers {
    ($wide:ty, $from:path, $into:path: $($type:ty)*) => {$(
        impl FromValue for $type {
            fn from_value(value: &Value) -> Result<Self> {
                match $from(value).and_then(|n| Self::try_from(n).ok()) {
                    Some(n) => Ok(n),
                    None if number::is_integer(value) => {
                        Err(mismatch(&format!("an integer from {} to {}", Self::MIN, Self::MAX), value))
                    }
                    None => Err(mismatch("an integer", value)),
                }
            }
        }

        impl IntoValue for $type {
            fn into_value(self, _: Notation) -> Result<Value> {
                Ok($into(self as $wide))
            }
        }
    )*};
}
integers!(i128, number::to_i128, number::from_i128: i8 i16 i32 i64 i128 isize);
integers!(u128, number::to_u128, number::from_u128: u8 u16 u32 u64 u128 usize);

impl IntoValue for &str {
    fn into_value(self, _: Notation) -> Result<Value> {
        Ok(self.into())
    }
}

/// `null` is `None`, and so is false unless it is a `T`.
impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: &Value) -> Result<Self> {
        if value.is_void() {
            return Ok(None);
        }
        let converted = T::from_value(value);
        if value.is_false() { Ok(converted.ok()) } else { converted.map(Some) }
    }
}

/// `None` is `#f` in s-expressions, and `null` in infix.
impl<T: IntoValue> IntoValue for Option<T> {
    fn into_value(self, notation: Notation) -> Result<Value> {
        self.map_or(Ok(none(notation)), |some| some.into_value(notation))
    }
}

/// From a list or a vector.
impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Result<Self> {
        items(value).ok_or_else(|| mismatch("a list", value))?.iter().map(T::from_value).collect()
    }
}

/// To a list.
impl<T: IntoValue> IntoValue for Vec<T> {
    fn into_value(self, notation: Notation) -> Result<Value> {
        self.into_values(notation).map(Value::list)
    }
}

impl<T: IntoValue, const N: usize> IntoValue for [T; N] {
    fn into_value(self, notation: Notation) -> Result<Value> {
        Vec::from(self).into_value(notation)
    }
}

impl<T: IntoValue> Arguments for Vec<T> {
    fn into_values(self, notation: Notation) -> Result<Vec<Value>> {
        self.into_iter().map(|item| item.into_value(notation)).collect()
    }
}

impl Arguments for () {
    fn into_values(self, _: Notation) -> Result<Vec<Value>> {
        Ok(Vec::new())
    }
}

/// The `N` parts of a tuple, a vector or a list; or else the two of a pair.
fn parts<const N: usize>(value: &Value) -> Result<[Value; N]> {
    let of_pair = || Some(vec![value.car()?, value.cdr()?]);
    let parts = items(value).or_else(of_pair).and_then(|parts| parts.try_into().ok());
    parts.ok_or_else(|| mismatch(&format!("a tuple or list of {N}"), value))
}

macro_rules! tuples {
    () => {};
    ($first:ident $a:ident $($type:ident $x:ident)*) => {
        impl<$first: FromValue, $($type: FromValue),*> FromValue for ($first, $($type,)*) {
            fn from_value(value: &Value) -> Result<Self> {
                let [$a, $($x),*] = parts(value)?;
                Ok(($first::from_value(&$a)?, $($type::from_value(&$x)?,)*))
            }
        }

        impl<$first: IntoValue, $($type: IntoValue),*> Arguments for ($first, $($type,)*) {
            fn into_values(self, notation: Notation) -> Result<Vec<Value>> {
                let ($a, $($x,)*) = self;
                Ok(vec![$a.into_value(notation)?, $($x.into_value(notation)?),*])
            }
        }

        impl<$first: IntoValue, $($type: IntoValue),*> IntoValue for ($first, $($type,)*) {
            fn into_value(self, notation: Notation) -> Result<Value> {
                self.into_values(notation).map(Value::vector)
            }
        }

        tuples!($($type $x)*);
    };
}
tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);
