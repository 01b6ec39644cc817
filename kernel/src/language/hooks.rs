//! The parts of a language that have no keyword: variables, application, failure and the prelude.

use super::Extension;
use crate::{Comp, Context, Cx, Events, Failure, Parser, Result, Store, Suspended, Syntax, Term, Value};
use std::rc::Rc;

type Application = Rc<dyn Fn(&mut Parser<'_>, &Syntax, &[Syntax]) -> Result<Term>>;
type OnFailure = Rc<dyn Fn(&mut Cx, Failure) -> Suspended>;
type OnThrow = Rc<dyn Fn(&mut Cx, &Value, &[Value]) -> Comp>;
type BeforeThrow = Rc<dyn Fn(&mut Cx, &Value) -> Comp>;
type OnDatum = Rc<dyn Fn(&mut Cx, Value) -> Result<Value>>;
type Reshape = Rc<dyn Fn(Vec<Syntax>) -> Vec<Syntax>>;

#[derive(Default)]
pub(crate) struct Hooks {
    pub(crate) variables: Option<Events>,
    pub(crate) variable_store: Option<Store>,
    pub(crate) application: Option<(Events, Application)>,
    pub(crate) dynamic_scope: bool,
    pub(crate) open_scopes: Option<OpenScopes>,
    pub(crate) definitions_assign: bool,
    pub(crate) on_failure: Option<OnFailure>,
    pub(crate) on_throw: Option<OnThrow>,
    pub(crate) before_throws: Vec<BeforeThrow>,
    pub(crate) on_datum: Option<OnDatum>,
    pub(crate) disguise: Option<Box<crate::value::Disguise>>,
    pub(crate) reshapes: Vec<Reshape>,
    pub(crate) preludes: Vec<String>,
    pub(crate) contexts: Vec<&'static str>,
    /// Which layer has said what each of these is.
    owners: Vec<(&'static str, (usize, bool))>,
}

pub(crate) struct OpenScopes {
    pub(crate) is_blank: fn(&Value) -> bool,
    pub(crate) default: Value,
}

impl Extension {
    /// Whether this layer is the one to say what `hook` is.
    fn claim(&mut self, hook: &'static str) -> bool {
        let (layer, overrides) = self.claimant();
        let earlier =
            self.hooks.owners.iter().rfind(|owner| owner.0 == hook && owner.1.0 != layer).map(|owner| owner.1);
        if let Some((other, false)) = earlier.filter(|_| !overrides) {
            self.refuse(&format!(
                "and the layer `{}` both say what {hook} means; leave one out",
                self.stack[other].name()
            ));
        }
        let wins = earlier.is_none() || overrides;
        self.hooks.owners.extend(wins.then_some((hook, (layer, overrides))));
        wins
    }

    /// Let names be variables. Their `bind` and `lookup` events are this layer's.
    pub fn variables(&mut self) {
        if self.claim("a variable") {
            self.hooks.variables = Some(self.events());
        }
    }

    /// Keep the variables that are assigned in `store`.
    pub fn keep_variables_in(&mut self, store: Store) {
        if self.claim("assignment") {
            self.hooks.variable_store = Some(store);
        }
    }

    /// Have `clause` parse a list that starts with no keyword, given its head and the rest; in infix, `f x` reads as
    /// such a list. The `call` and `return` events are this layer's.
    pub fn application(&mut self, clause: impl Fn(&mut Parser<'_>, &Syntax, &[Syntax]) -> Result<Term> + 'static) {
        self.infix.juxtaposition = true;
        if self.claim("application") {
            self.hooks.application = Some((self.events(), Rc::new(clause)));
        }
    }

    /// Have a procedure capture nothing, and run in its caller's environment.
    pub fn dynamic_scope(&mut self) {
        self.hooks.dynamic_scope = true;
    }

    /// Let any call put an [`Overlay`](crate::Overlay) over its operand. A variable that is free, or whose value
    /// `is_blank`, is looked for in the overlays that are fallbacks, and otherwise gives `default`.
    pub fn open_scopes(&mut self, is_blank: fn(&Value) -> bool, default: Value) {
        if self.claim("a free variable") {
            self.hooks.open_scopes = Some(OpenScopes { is_blank, default });
        }
    }

    /// Let a predefined name keep its value until the program's own top-level definition of it has run.
    pub fn definitions_assign(&mut self) {
        self.hooks.definitions_assign = true;
    }

    /// Say what a failing primitive does, in place of [`Cx::raise`]. `fail` may [apply](Cx::apply) a procedure,
    /// which must not return.
    pub fn on_failure(&mut self, fail: impl Fn(&mut Cx, Failure) -> Suspended + 'static) {
        if self.claim("a failure") {
            self.hooks.on_failure = Some(Rc::new(fail));
        }
    }

    /// Say what applying a continuation to some arguments does, in place of [`Cx::throw`] with exactly one.
    pub fn on_throw(&mut self, throw: impl Fn(&mut Cx, &Value, &[Value]) -> Comp + 'static) {
        if self.claim("applying a continuation") {
            self.hooks.on_throw = Some(Rc::new(throw));
        }
    }

    /// Run `prepare` on a continuation before any layer [throws](Cx::throw) to it, if that will change some
    /// [dynamic context](Extension::context). It may run guest code; its value is dropped.
    pub fn before_throw(&mut self, prepare: impl Fn(&mut Cx, &Value) -> Comp + 'static) {
        self.hooks.before_throws.push(Rc::new(prepare));
    }

    /// Pass each [datum](Cx::datum) through `finish`, for tokens that mean something only as part of a whole.
    pub fn on_datum(&mut self, finish: impl Fn(&mut Cx, Value) -> Result<Value> + 'static) {
        if self.claim("a datum") {
            self.hooks.on_datum = Some(Rc::new(finish));
        }
    }

    /// The dynamic context called `name`, for [`Cx::with_context`]. Layers that use one name share it.
    pub fn context(&mut self, name: &'static str) -> Context {
        let contexts = &mut self.hooks.contexts;
        Context(
            contexts
                .iter()
                .position(|known| *known == name)
                .unwrap_or_else(|| (contexts.push(name), contexts.len() - 1).1),
        )
    }

    /// Wherever a value is printed, also inside another, print what `disguise` gives for it, if anything.
    pub fn print_as(&mut self, disguise: impl Fn(&Value) -> Option<Value> + 'static) {
        if self.claim("printing") {
            self.hooks.disguise = Some(Box::new(disguise));
        }
    }

    /// Pass the forms of each whole program through `reshape` before they are parsed.
    pub fn reshape_program(&mut self, reshape: impl Fn(Vec<Syntax>) -> Vec<Syntax> + 'static) {
        self.hooks.reshapes.push(Rc::new(reshape));
    }

    /// Add definitions, in s-expressions, that every program can use. An error in them is reported at the program's call.
    pub fn prelude(&mut self, text: &str) {
        self.hooks.preludes.push(text.into());
    }
}
