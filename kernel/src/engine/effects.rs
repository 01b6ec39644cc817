//! What the engine knows of a tower.

use crate::tower::rolls_back;
use crate::{Control, Events, Monad, Operation, Shortcut, Store, Transformer, Value};

#[derive(Default)]
pub(crate) struct Effects {
    /// By level: the layer of each transformer, and its shortcut.
    pub(crate) owners: Vec<Events>,
    pub(crate) shortcuts: Vec<Option<Shortcut>>,
    /// The levels that the engine's own `raise` and `callcc` go to.
    pub(crate) errors: Option<usize>,
    pub(crate) continuations: Option<usize>,
    pub(crate) can_catch: bool,
    pub(crate) can_callcc: bool,
    pub(crate) stores: Vec<StoreFacts>,
    /// The lowest level at which something happens that the engine has no shortcut for.
    unknown: Option<usize>,
    /// By level: what a program calls the jump of its transformer.
    pub(crate) keywords: Vec<(usize, String)>,
    /// Operations that run what follows them more than once, each with an argument that makes it twice.
    pub(crate) forks: Vec<(Operation, Value)>,
}

pub(crate) struct StoreFacts {
    pub(crate) level: usize,
    pub(crate) on_catch: bool,
    pub(crate) on_throw: bool,
    /// Whether it lies over something that no probe can speak for.
    pub(crate) exposed: bool,
}

impl Effects {
    /// Fold `transformers`, each with its layer, and ask the tower what their order means.
    pub(crate) fn of(transformers: impl Iterator<Item = (usize, Box<dyn Transformer>)>) -> (Monad, Self) {
        let (mut tower, mut effects) = (Monad::default(), Self::default());
        for (index, transformer) in
            transformers.filter(|(_, transformer)| transformer.shortcut() != Some(Shortcut::Identity))
        {
            effects.owners.push(Events(index));
            effects.shortcuts.push(transformer.shortcut());
            tower = tower.under(transformer);
        }
        let first = |shortcut| effects.shortcuts.iter().position(|offered| *offered == shortcut);
        let (errors, continuations) = (first(Some(Shortcut::Error)), first(Some(Shortcut::Continuation)));
        let lifted = |level: Option<usize>| level.filter(|&level| tower.obstacle(level).is_none());
        let (catcher, capturer) = (lifted(errors), lifted(continuations));
        let states = (0..tower.height()).filter(|&level| effects.shortcuts[level] == Some(Shortcut::State));
        let stores = states.map(|level| StoreFacts {
            level,
            on_catch: catcher.is_some_and(|catcher| rolls_back(&tower, level, catcher, Shortcut::Error)),
            on_throw: capturer.is_some_and(|capturer| rolls_back(&tower, level, capturer, Shortcut::Continuation)),
            exposed: false,
        });
        let (stores, unknown, can_catch, can_callcc) =
            (stores.collect(), first(None), catcher.is_some(), capturer.is_some());
        effects = Self { errors, continuations, can_catch, can_callcc, stores, ..effects };
        if let Some(level) = unknown {
            effects.expose(level);
        }
        (tower, effects)
    }

    pub(crate) fn expose(&mut self, level: usize) {
        self.unknown = Some(self.unknown.map_or(level, |lowest| lowest.min(level)));
        for store in &mut self.stores {
            store.exposed |= store.level >= level;
        }
    }

    pub(crate) fn has_only_shortcuts(&self) -> bool {
        self.unknown.is_none()
    }

    pub(crate) fn level_for(&self, control: Control) -> Option<usize> {
        match control {
            Control::Catch => self.errors,
            Control::Callcc => self.continuations,
            Control::Operation(operation) => Some(operation.level),
        }
    }

    pub(crate) fn level_of(&self, store: Store) -> usize {
        self.stores[store.0 - 1].level
    }

    pub(crate) fn events_of(&self, store: Store) -> Option<Events> {
        Some(self.owners[self.stores.get(store.0.checked_sub(1)?)?.level])
    }

    pub(crate) fn keyword(&self, level: usize) -> Option<&str> {
        self.keywords.iter().find(|(at, _)| *at == level).map(|(_, keyword)| keyword.as_str())
    }
}
