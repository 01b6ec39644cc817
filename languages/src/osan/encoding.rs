//! The ways in which a structure can be translated.

use dobos_kernel::Language;
use std::collections::HashSet;

/// The forms with which a program can outlive an error.
const HANDLERS: [&str; 3] = ["try", "guard", "with-exception-handler"];

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Encoding {
    #[default]
    PerModule,
    AsNeeded,
    /// As needed, where a `cycle` error may be caught. Forcing a later field's cell would leave that busy for good, so
    /// a slot is a function that first looks whether an earlier field is in the making.
    Guarded,
}

impl Encoding {
    /// The one for a program of `language` that has these `words`.
    pub(super) fn of(language: &Language, words: &HashSet<String>) -> Self {
        let options = language.options();
        if !options.iter().any(|&(layer, _, value)| layer == super::SOURCE_LAYER && value == "as-needed") {
            Self::PerModule
        } else if HANDLERS.iter().any(|&handler| words.contains(handler)) {
            Self::Guarded
        } else {
            Self::AsNeeded
        }
    }
}
