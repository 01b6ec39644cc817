//! Strategies: when the components of a closed mixin are evaluated.

/// A set of components of the mixin that is being made, for a [`Constraint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Components(u8);

// Each bit is a property that all in the set have.
impl Components {
    /// Every component.
    pub const ALL: Self = Self(0);
    /// Those from `val` and `let` items.
    pub const CORE: Self = Self(1);
    /// Those from `mixin` items.
    pub const MIXINS: Self = Self(2);
    /// Those written as definitions: no hole, even once it is frozen, and none of what `close` gives.
    pub const DEFINITIONS: Self = Self(4);
    /// Those of a sum's left operand. A structure has none.
    pub const LEFT: Self = Self(8);
    /// Those of a sum's right operand. A structure has none.
    pub const RIGHT: Self = Self(16);

    /// Those that are in both sets.
    #[must_use]
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether all in this set are in `other`.
    pub(super) fn are(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub(super) fn without(self, property: Self) -> Self {
        Self(self.0 & !property.0)
    }
}

/// What a component may have to wait with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    Evaluation,
    InternalAccess,
    ExternalAccess,
}

/// Says that some components must be evaluated before something happens to others. It is never expanded into pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub(super) first: Components,
    pub(super) event: Event,
    pub(super) then: Components,
}

impl Constraint {
    /// Before one of `then` is evaluated, all of `first` that stand before it are.
    pub const fn order(first: Components, then: Components) -> Self {
        Self { first, event: Event::Evaluation, then }
    }

    /// Before a variable gives one of `then`, all of `first` are evaluated.
    pub const fn inside(first: Components, then: Components) -> Self {
        Self { first, event: Event::InternalAccess, then }
    }

    /// Before a projection gives one of `then`, all of `first` are evaluated.
    pub const fn outside(first: Components, then: Components) -> Self {
        Self { first, event: Event::ExternalAccess, then }
    }
}

/// A value of the option `strategy` of [`Mixins`](super::Mixins).
///
/// ```
/// # use dobos_kernel::Interpreter;
/// use dobos_layers::{Components, Constraint, Mixins, Strategy};
///
/// let subclass_first = Strategy::new("subclass-first").sums([Constraint::outside(Components::RIGHT, Components::LEFT)]);
/// let mut registry = dobos_layers::registry();
/// registry.add_layer(Mixins::default().with_strategy(subclass_first));
///
/// let mut lyre = Interpreter::new(&registry.stack("env+heap+mixins notation=infix strategy=subclass-first")?.build()?)?;
/// lyre.eval("close({ let a = print 1 } <- { let b = print 2 }).a")?;
/// assert_eq!(lyre.take_output(), "2\n1\n");
/// # Ok::<(), dobos_kernel::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    name: String,
    pub(super) of_structures: Vec<Constraint>,
    pub(super) of_sums: Vec<Constraint>,
    pub(super) has_trigger: bool,
    pub(super) is_eager: bool,
    pub(super) is_by_name: bool,
}

impl Strategy {
    /// A strategy that, so far, evaluates each component when it is first used.
    pub fn new(name: &str) -> Self {
        let (name, of_structures, of_sums) = (name.to_lowercase(), Vec::new(), Vec::new());
        Self { name, of_structures, of_sums, has_trigger: false, is_eager: false, is_by_name: false }
    }

    /// Every structure has these constraints too.
    #[must_use]
    pub fn structures(mut self, constraints: impl IntoIterator<Item = Constraint>) -> Self {
        self.of_structures.extend(constraints);
        self
    }

    /// Every sum has these constraints too, besides those of its operands.
    #[must_use]
    pub fn sums(mut self, constraints: impl IntoIterator<Item = Constraint>) -> Self {
        self.of_sums.extend(constraints);
        self
    }

    /// The first component of an instance to be forced is followed by all the others.
    #[must_use]
    pub fn with_trigger(self) -> Self {
        Self { has_trigger: true, ..self }
    }

    /// `close` forces every component before it returns.
    #[must_use]
    pub fn eager(self) -> Self {
        Self { is_eager: true, ..self }
    }

    /// No value is kept: a component is evaluated each time that it is forced.
    #[must_use]
    pub fn by_name(self) -> Self {
        Self { is_by_name: true, ..self }
    }

    /// Its name, in lower case.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// The default comes first.
pub(super) fn of_the_paper() -> [Strategy; 9] {
    let (all, core, definitions) = (Components::ALL, Components::CORE, Components::DEFINITIONS);
    let top_down = Constraint::order(definitions, definitions);
    let record_inside = Constraint::inside(definitions, definitions);
    let (record_outside, core_outside) = (Constraint::outside(all, all), Constraint::outside(core, all));
    [
        Strategy::new("lazy"),
        Strategy::new("by-name").by_name(),
        Strategy::new("eager").eager(),
        Strategy::new("top-down").structures([top_down]),
        Strategy::new("lazy-record").structures([top_down, record_inside, record_outside]).sums([record_outside]),
        Strategy::new("field-record").structures([top_down, record_outside]).sums([record_outside]),
        Strategy::new("core-first")
            .structures([Constraint::order(definitions.and(core), definitions), core_outside])
            .sums([core_outside]),
        Strategy::new("trigger").structures([top_down]).with_trigger(),
        Strategy::new("objects")
            .structures([record_inside, record_outside])
            .sums([Constraint::order(Components::LEFT, Components::RIGHT)])
            .with_trigger(),
    ]
}
