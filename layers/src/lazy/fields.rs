//! The names and positions of a structure's fields, or of a record's slots.

use super::Label;
use crate::members;
use dobos_kernel::{Comp, Cx, Error, Result, Symbol, Value};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Fields {
    pub(crate) labels: Vec<Label>,
    by_name: FxHashMap<Symbol, usize>,
    by_position: Vec<usize>,
}

impl Fields {
    /// Add one that goes by its name and its position; or, if it is called `_`, by neither.
    pub(crate) fn add(&mut self, label: Label) -> Result<()> {
        if !label.is_anonymous() {
            if self.by_name.insert(label.name.clone(), self.labels.len()).is_some() {
                return Err(Error::syntax(label.span, format!("`{}` occurs twice", label.name)));
            }
            self.by_position.push(self.labels.len());
        }
        self.labels.push(label);
        Ok(())
    }

    /// Add one that goes only by its position.
    pub(crate) fn add_unnamed(&mut self, span: dobos_kernel::Span) {
        self.by_position.push(self.labels.len());
        self.labels.push(Label { name: Symbol::new(&format!(".{}", self.by_position.len())), span });
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Symbol> {
        self.labels.iter().map(|label| &label.name)
    }

    /// The index of the one that a name or a position means.
    #[inline]
    pub(crate) fn find(&self, key: &Value) -> Option<usize> {
        match key.as_symbol() {
            Some(name) => self.by_name.get(name).copied(),
            None => self.by_position.get(usize::try_from(key.as_int()?).ok()?.checked_sub(1)?).copied(),
        }
    }

    pub(crate) fn missing(&self, cx: &mut Cx, key: &Value) -> Comp {
        members::no_member(cx, key, self.by_name.keys().map(Symbol::as_str))
    }
}
