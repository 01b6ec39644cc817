//! Procedures written in Rust.

use super::Value;
use crate::compile::{Combiner, EffectInliner, Inliner, Selector};
use crate::{Allocation, Binder, Comp, Control, Cx, Events, Trace};
use std::fmt;
use std::ops::{RangeFrom, RangeInclusive};
use std::rc::Rc;

/// How many arguments a procedure takes: `2`, `1..=3` or `1..`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    pub(crate) least: usize,
    pub(crate) most: usize,
}

impl Arity {
    /// Whether `count` arguments are allowed.
    #[inline]
    pub fn allows(self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }
}

impl From<usize> for Arity {
    fn from(count: usize) -> Self {
        Self { least: count, most: count }
    }
}

impl From<RangeFrom<usize>> for Arity {
    fn from(range: RangeFrom<usize>) -> Self {
        Self { least: range.start, most: usize::MAX }
    }
}

impl From<RangeInclusive<usize>> for Arity {
    fn from(range: RangeInclusive<usize>) -> Self {
        Self { least: *range.start(), most: *range.end() }
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = |count| if count == 1 { "" } else { "s" };
        match *self {
            Self { least, most: usize::MAX } => write!(f, "at least {least} argument{}", plural(least)),
            Self { least, most } if least == most => write!(f, "{least} argument{}", plural(least)),
            Self { least, most } => write!(f, "{least} to {most} arguments"),
        }
    }
}

/// A procedure written in Rust. Its operands are evaluated first, from left to right, and their number is checked.
///
/// ```
/// # use dobos_kernel::{Primitive, Value};
/// let first = Primitive::new("(first pair)", 1, |cx, args| cx.expect("a pair", &args[0], Value::car)).quick1(Value::car);
/// assert_eq!(first.name(), "first");
/// ```
#[derive(Clone)]
pub struct Primitive(pub(crate) Rc<Definition>);

type Meaning = dyn Fn(&mut Cx, &[Value]) -> Comp;
type QuickLambda = fn(&mut Cx, &Binder) -> Comp;

#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) usage: Rc<str>,
    pub(crate) arity: Arity,
    pub(crate) meaning: Rc<Box<Meaning>>,
    /// For one operand, and for two.
    pub(crate) inliners: [Option<Inliner>; 2],
    /// The same two, for a caller that does not know the primitive.
    pub(crate) selector: Option<Selector>,
    pub(crate) combiner: Option<Combiner>,
    /// For so many operands.
    pub(crate) quick_effect: Option<(usize, EffectInliner)>,
    pub(crate) quick_lambda: Option<QuickLambda>,
    pub(crate) needs: Option<Control>,
    layer: Option<Events>,
    /// A program can make primitives without end, as it does for each new type of record.
    _counted: Allocation,
}

/// The name in a usage.
pub(crate) fn keyword_of(usage: &str) -> &str {
    usage.strip_prefix('(').map_or(usage, |inside| inside.split([' ', ')']).next().unwrap_or(inside))
}

impl Primitive {
    /// A primitive whose `meaning` is given as many arguments as `arity` allows. `usage` is its name, or an example
    /// that starts with it, such as `(car pair)`.
    pub fn new(usage: &str, arity: impl Into<Arity>, meaning: impl Fn(&mut Cx, &[Value]) -> Comp + 'static) -> Self {
        let (usage, arity, meaning) = (usage.into(), arity.into(), Rc::new(Box::new(meaning) as Box<Meaning>));
        Self(Rc::new(Definition {
            usage,
            arity,
            meaning,
            inliners: [None, None],
            selector: None,
            combiner: None,
            quick_effect: None,
            quick_lambda: None,
            needs: None,
            layer: None,
            _counted: Allocation::new(64 + size_of::<Definition>()),
        }))
    }

    /// A test of one value that cannot fail.
    pub fn predicate(usage: &str, test: impl Fn(&Value) -> bool + Copy + 'static) -> Self {
        Self::new(usage, 1, move |_, args| Ok(test(&args[0]).into())).quick1(move |value| Some(test(value).into()))
    }

    /// A shortcut for an only operand that is written as a procedure of one parameter. No closure is made: `quick`
    /// does what the meaning would, and [enters](Cx::enter) the body where that would apply the procedure.
    #[must_use]
    pub fn quick_lambda(mut self, quick: fn(&mut Cx, &Binder) -> Comp) -> Self {
        Rc::make_mut(&mut self.0).quick_lambda = Some(quick);
        self
    }

    /// Refuse a program that names this primitive, if the order of the tower cannot lift `control`.
    #[must_use]
    pub fn needing(mut self, control: Control) -> Self {
        Rc::make_mut(&mut self.0).needs = Some(control);
        self
    }

    pub(crate) fn of_layer(mut self, layer: Option<Events>) -> Self {
        if self.0.layer != layer {
            Rc::make_mut(&mut self.0).layer = layer;
        }
        self
    }

    /// Its name.
    pub fn name(&self) -> &str {
        keyword_of(&self.0.usage)
    }

    /// Run it on `arguments`.
    #[inline]
    pub fn run(&self, cx: &mut Cx, arguments: &[Value]) -> Comp {
        if !self.0.arity.allows(arguments.len()) {
            return cx.wrong_count(self.name(), self.0.arity, arguments.len());
        }
        self.run_counted(cx, arguments)
    }

    #[inline(always)]
    pub(crate) fn run_counted(&self, cx: &mut Cx, arguments: &[Value]) -> Comp {
        // What the last primitive made may have been large.
        cx.reserve(0)?;
        let result = (self.0.meaning)(cx, arguments);
        cx.clause_gave(result, self.0.layer)
    }
}

impl Trace for Primitive {}
