//! What a language can say about itself. All of it comes from the layers and the tower.

use super::{Choice, Language, build};
use crate::tower::{Nature, branches_apart};
use crate::{Control, Notation, Request, Span, Transformer};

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

    /// What its order means, in sentences such as "`try` rolls back `heap`".
    pub fn consequences(&self) -> Vec<String> {
        let (effects, tower) = (&self.0.rules.effects, &self.0.rules.tower);
        let name = |level: usize| &self.0.rules.layers[effects.owners[level].0].name;
        let keyword = |level: usize| effects.keyword(level).unwrap_or(name(level));
        let mut said = Vec::new();
        for (control, level) in [(Control::Catch, effects.errors), (Control::Callcc, effects.continuations)] {
            let Some(level) = level else { continue };
            if let Some(refusal) = self.refusal(&[(control, Span::NONE)]) {
                said.push(refusal.message().to_owned());
                continue;
            }
            let sentence = |other: usize, undone: bool| match undone {
                true => format!("`{}` rolls back `{}`", keyword(level), name(other)),
                false => format!("`{}` survives `{}`", name(other), keyword(level)),
            };
            let undone = |store: &crate::engine::StoreFacts| {
                if control == Control::Catch { store.on_catch } else { store.on_throw }
            };
            said.extend(effects.stores.iter().map(|store| sentence(store.level, undone(store))));
            // No probe fits a transformer with no shortcut, but `control` starts a jump's target from the old state.
            let others = (0..tower.height())
                .filter(|&other| effects.shortcuts[other].is_none() && tower.nature(other) == Nature::State);
            said.extend(others.map(|other| sentence(other, other > level)));
        }
        for (fork, argument) in &effects.forks {
            said.extend(effects.stores.iter().map(|store| {
                let (jump, state) = (keyword(fork.level), name(store.level));
                match branches_apart(
                    tower,
                    store.level,
                    tower.perform(fork.level, &Request::new(fork.name, argument.clone())),
                ) {
                    true => format!("every branch of `{jump}` starts from `{state}` as it was there"),
                    false => format!("the branches of `{jump}` share `{state}`"),
                }
            }));
        }
        said
    }
}
