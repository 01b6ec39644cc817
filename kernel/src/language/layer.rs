//! What a layer is.

use super::Extension;
use crate::{Result, Transformer};
use dyn_clone::DynClone;
use std::any::Any;

/// One feature of a language: forms for the parser table, their meanings for the evaluator table, and perhaps a
/// transformer for the tower.
///
/// ```
/// # use dobos_kernel::{Extension, Interpreter, Layer, Stack, Term, Value};
/// #[derive(Clone)]
/// struct Truth;
///
/// struct Flip(Term);
///
/// impl Layer for Truth {
///     fn name(&self) -> &str {
///         "truth"
///     }
///     fn extend(&self, ext: &mut Extension) {
///         ext.atom(|word| word.parse::<bool>().ok().map(Value::from));
///         ext.form("(flip e)", |p, form| Ok(Term::new(Flip(p.term(&form.exactly::<1>()?[0])?))));
///         ext.meaning(|c, Flip(e)| c.after(e, (), |_, (), value| Ok(value.is_false().into())));
///     }
/// }
///
/// let language = Stack::new().with(Truth).build()?;
/// assert_eq!(Interpreter::new(&language)?.eval("(flip (flip true))")?.as_bool(), Some(true));
/// # Ok::<(), dobos_kernel::Error>(())
/// ```
pub trait Layer: DynClone + Any {
    /// Its name in a stack, in lower case.
    fn name(&self) -> &str;

    /// What a user writes for it in a stack, for advice. One that is loaded from a file gives the path.
    fn written_as(&self) -> &str {
        self.name()
    }

    /// What it adds, in a line.
    fn summary(&self) -> &str {
        ""
    }

    /// The layers that must be in the stack too, before or after it.
    fn needs(&self) -> &[&str] {
        &[]
    }

    /// Its options.
    fn options(&self) -> Vec<Choice> {
        Vec::new()
    }

    /// The layer to use in its place when its options have these values, if its transformer depends on them.
    fn configured(&self, _options: &[(Choice, String)]) -> Result<Option<Box<dyn Layer>>> {
        Ok(None)
    }

    /// The transformer that it applies over everything to its left.
    fn transformer(&self) -> Option<Box<dyn Transformer>> {
        None
    }

    /// Add its forms, meanings and tokens.
    fn extend(&self, ext: &mut Extension);
}

dyn_clone::clone_trait_object!(Layer);

/// An option of a layer, and the values that it can have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    key: String,
    values: Vec<String>,
    summary: String,
}

impl Choice {
    /// An option whose default is the first of `values`.
    pub fn new(key: &str, values: impl IntoIterator<Item: Into<String>>, summary: &str) -> Self {
        Self { key: key.into(), values: values.into_iter().map(Into::into).collect(), summary: summary.into() }
    }

    /// Its key.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Its values, the default first.
    pub fn values(&self) -> &[String] {
        &self.values
    }

    /// What it decides, in a line.
    pub fn summary(&self) -> &str {
        &self.summary
    }
}
