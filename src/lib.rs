//! Modular interpreters. A language is a stack of layers, and each layer may add a monad transformer, so the order of
//! a stack is part of its meaning.
//!
//! ```
//! use dobos::Embed;
//!
//! let mut lisp = dobos::interpreter("basic+env+functions+signal+heap")?;
//! lisp.register("double", |n: i64| 2 * n);
//! lisp.set_fuel(10_000);
//! assert_eq!(lisp.eval_as::<i64>("(print (double 21))")?, 42);
//! assert_eq!(lisp.take_output(), "42\n");
//! # Ok::<(), dobos::Error>(())
//! ```
//!
//! | to | start from |
//! |---|---|
//! | embed a language | [`interpreter`], [`Interpreter`], [`Embed`], [`Powers`], [`Value`], [`Error`] |
//! | compose one | [`Catalog`], [`Stack`], [`layers`] |
//! | load a layer that is written in Scheme | [`LayerFile`], [`load::layer`], [`Catalog::add_layer_texts`], [`laws`] |
//! | write a layer | [`Layer`], [`Extension`], then [`Parser`], [`Compiler`] and [`Cx`] |
//! | write a transformer | [`Transformer`], [`Laws`] |
//! | add a kind of value | [`Object`], [`Trace`] |
//! | add a translation | [`Route`] |
//! | look at a run | [`trace`], [`orders`], [`compare`] |

#[cfg(feature = "cli")]
pub mod cli;
pub mod compare;
mod embed;
mod format;
pub mod json;
pub mod laws;
pub mod load;
pub mod orders;
mod page;
pub mod trace;

pub use anyhow;
pub use dobos_kernel::*;
pub use dobos_languages::*;
pub use dobos_layers::Powers;
pub use embed::*;

/// The layers and transformers that come with dobos.
pub mod layers {
    pub use dobos_layers::*;
}

/// An interpreter for the language that `stack` spells, such as `fl!` or `basic+env+functions calls=need`.
/// It may name layer files, or a language file, as [`load::stack`] says.
pub fn interpreter(stack: &str) -> Result<Interpreter> {
    Interpreter::new(&load::stack(&Catalog::default(), stack, "".as_ref(), &Limits::default())?.build()?)
}

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Embedding;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
