//! What the engine knows of a tower, and how a layer gets at its transformers.

use super::{Extension, Language, Layer};
use crate::tower::rolls_back;
use crate::{Control, Error, Events, Monad, Operation, Shortcut, Store, Value};

#[derive(Default)]
pub(crate) struct Effects {
    /// By level: the layer of each transformer, and its shortcut.
    pub(crate) owners: Vec<Events>,
    pub(super) shortcuts: Vec<Option<Shortcut>>,
    /// The levels that the engine's own `raise` and `callcc` go to.
    pub(crate) errors: Option<usize>,
    pub(crate) continuations: Option<usize>,
    pub(crate) can_catch: bool,
    pub(crate) can_callcc: bool,
    pub(crate) stores: Vec<StoreFacts>,
    /// The lowest level at which something happens that the engine has no shortcut for.
    unknown: Option<usize>,
    /// By level: what a program calls the jump of its transformer.
    pub(super) keywords: Vec<(usize, String)>,
    /// Operations that run what follows them more than once, each with an argument that makes it twice.
    pub(super) forks: Vec<(Operation, Value)>,
}

pub(crate) struct StoreFacts {
    pub(super) level: usize,
    pub(crate) on_catch: bool,
    pub(crate) on_throw: bool,
    /// Whether it lies over something that no probe can speak for.
    pub(crate) exposed: bool,
}

impl Effects {
    /// Fold the transformers of `layers`, and ask the tower what their order means.
    pub(super) fn of(layers: &[Box<dyn Layer>]) -> (Monad, Self) {
        let (mut tower, mut effects) = (Monad::default(), Self::default());
        let transformers = layers.iter().enumerate().filter_map(|(index, layer)| Some((index, layer.transformer()?)));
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
        unknown.into_iter().for_each(|level| effects.expose(level));
        (tower, effects)
    }

    fn expose(&mut self, level: usize) {
        self.unknown = Some(self.unknown.map_or(level, |lowest| lowest.min(level)));
        self.stores.iter_mut().for_each(|store| store.exposed |= store.level >= level);
    }

    pub(crate) fn has_only_shortcuts(&self) -> bool {
        self.unknown.is_none()
    }

    pub(crate) fn level_of(&self, store: Store) -> usize {
        self.stores[store.0 - 1].level
    }

    pub(crate) fn events_of(&self, store: Store) -> Option<Events> {
        Some(self.owners[self.stores.get(store.0.checked_sub(1)?)?.level])
    }

    pub(super) fn keyword(&self, level: usize) -> Option<&str> {
        self.keywords.iter().find(|(at, _)| *at == level).map(|(_, keyword)| keyword.as_str())
    }
}

impl Extension {
    /// The store of the layer `name`, whose transformer has [`Shortcut::State`].
    pub fn store(&mut self, name: &str) -> Store {
        let is_named = |facts: &StoreFacts| self.stack[self.effects.owners[facts.level].0].name() == name;
        let store = self.effects.stores.iter().position(is_named).map(|index| Store(index + 1));
        store.unwrap_or_else(|| (self.refuse(&format!("needs a layer `{name}` that has a store")), Store::PERMANENT).1)
    }

    fn level(&mut self) -> usize {
        let level = self.effects.owners.iter().position(|owner| owner.0 == self.layer);
        level.unwrap_or_else(|| (self.refuse("uses an operation, but has no transformer"), 0).1)
    }

    /// The operation `name` of this layer's transformer, for [`Cx::perform`](crate::Cx::perform). Each use of it is an
    /// event of this layer.
    pub fn operation(&mut self, name: &'static str) -> Operation {
        let level = self.level();
        self.effects.expose(level);
        Operation { level, name }
    }

    /// Say what programs call the jump of this layer's transformer, such as `try`, for messages about order.
    pub fn name_jump(&mut self, keyword: &str) {
        let level = self.level();
        self.effects.keywords.push((level, keyword.into()));
    }

    /// Say that `operation`, given `argument`, runs what follows it twice, so that the tower can be asked what
    /// that does to each store.
    pub fn forks(&mut self, operation: Operation, argument: Value) {
        self.effects.forks.push((operation, argument));
    }
}

impl Language {
    /// Why this order cannot lift `control`, if it cannot.
    pub(crate) fn refusal(&self, control: Control) -> Option<Error> {
        let effects = &self.0.effects;
        let (level, name) = match control {
            Control::Catch => (effects.errors, "catch"),
            Control::Callcc => (effects.continuations, "callcc"),
            Control::Operation(operation) => (Some(operation.level), operation.name),
        };
        let Some(level) = level else {
            return Some(Error::language(format!("no transformer in this stack has `{name}`")));
        };
        let (own, obstacle) = (effects.owners[level].0, effects.owners[self.0.tower.obstacle(level)?].0);
        let mut order: Vec<&str> = self.stack().layers().map(Layer::name).collect();
        let (name, owner, blocker) = (effects.keyword(level).unwrap_or(name), order[own], order[obstacle]);
        order[own..=obstacle].rotate_left(1);
        let order = order.join("+");
        Some(Error::language(format!(
            "`{name}` cannot be lifted through `{blocker}`; put `{blocker}` before `{owner}`: {order}"
        )))
    }
}
