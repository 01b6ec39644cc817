//! Rust values and functions in a guest program, and its values in Rust.
//!
//! ```
//! use dobos::Embed;
//!
//! let mut scheme = dobos::interpreter("scheme")?;
//! scheme.register("repeat", |text: String, n: usize| text.repeat(n));
//! assert_eq!(scheme.eval_as::<Vec<String>>(r#"(map repeat '("a" "b") '(1 2))"#)?, ["a", "bb"]);
//! # Ok::<(), dobos::Error>(())
//! ```

mod callback;
mod convert;
mod function;
mod opaque;
#[cfg(feature = "serde")]
mod serde;

#[cfg(feature = "serde")]
pub use self::serde::Serde;
pub use callback::Callback;
pub use convert::{Arguments, FromValue, IntoValue};
pub use function::{HostFunction, Parameter, Rest, Returned};
pub use opaque::Opaque;

use crate::{Interpreter, Notation, Result, Value};

/// The methods of an [`Interpreter`] that convert what they take and give.
pub trait Embed: sealed::Sealed {
    /// Evaluate `text`, and convert its value. One that does not fit is a `type` error.
    fn eval_as<T: FromValue>(&mut self, text: &str) -> Result<T>;

    /// Apply a guest procedure to a tuple of `arguments`, and convert its value. In infix it gets them one at a time.
    fn call_as<T: FromValue>(&mut self, procedure: &Value, arguments: impl Arguments) -> Result<T>;

    /// Give programs a variable.
    fn set(&mut self, name: &str, value: impl IntoValue) -> Result<()>;

    /// Give programs a Rust function, whose arguments are counted and converted; in infix it takes them one at a time.
    /// An error that it returns is a `signal` whose payload is the message.
    fn register<Shape>(&mut self, name: &str, function: impl HostFunction<Shape>);
}

mod sealed {
    #[allow(unnameable_types, reason = "so that methods can be added")]
    pub trait Sealed {}

    impl Sealed for crate::Interpreter {}
}

impl Embed for Interpreter {
    fn eval_as<T: FromValue>(&mut self, text: &str) -> Result<T> {
        T::from_value(&self.eval(text)?)
    }

    fn call_as<T: FromValue>(&mut self, procedure: &Value, arguments: impl Arguments) -> Result<T> {
        let notation = self.language().notation();
        let mut result = procedure.clone();
        for arguments in calls(arguments.into_values(notation)?, notation) {
            result = self.call(&result, &arguments)?;
        }
        T::from_value(&result)
    }

    fn set(&mut self, name: &str, value: impl IntoValue) -> Result<()> {
        self.define(name, value.into_value(self.language().notation())?);
        Ok(())
    }

    fn register<Shape>(&mut self, name: &str, function: impl HostFunction<Shape>) {
        self.define(name, function.into_procedure(name, self.language().notation()));
    }
}

/// The arguments of each call that it takes to pass `arguments`. An infix function takes exactly one.
fn calls(arguments: Vec<Value>, notation: Notation) -> Vec<Vec<Value>> {
    match notation {
        Notation::Infix if arguments.is_empty() => vec![vec![Value::VOID]],
        Notation::Infix => arguments.into_iter().map(|argument| vec![argument]).collect(),
        _ => vec![arguments],
    }
}
