//! What a language can say about itself. All of it comes from the layers and the tower.

use super::{Choice, Language, build};
use crate::{Notation, Transformer};

/// A form, primitive or operator, and how it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The layer that it comes from.
    pub layer: String,
    /// The notation that has it.
    pub notation: Notation,
    /// Its keyword or sign.
    pub word: String,
    /// An example, on one line.
    pub example: String,
}

impl Language {
    /// Every form of both notations, layer by layer.
    pub fn usages(&self) -> Vec<Usage> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.0.usages.iter().filter(|usage| seen.insert((&usage.layer, &usage.example))).cloned().collect()
    }

    /// Every option, with its layer (empty for `notation`) and its value.
    pub fn options(&self) -> Vec<(&str, Choice, &str)> {
        let layers = self.0.rules.layers.iter().zip(&self.0.options);
        let own = layers.flat_map(|(layer, options)| {
            options.iter().map(|(choice, value)| (&*layer.name, choice.clone(), &**value))
        });
        own.chain([("", build::notation_choice(), self.notation().choose("sexp", "infix"))]).collect()
    }

    /// The layers that add to the tower, innermost first, with their transformers.
    pub fn transformers(&self) -> Vec<(&str, Box<dyn Transformer>)> {
        let layers = self.0.rules.effects.owners.iter().map(|owner| &self.0.stack.layers[owner.0]);
        layers.filter_map(|layer| Some((layer.name(), layer.transformer()?))).collect()
    }
}
