//! What the parser reads of a language.

use super::{Parser, Rule, Term};
use crate::{Cx, Primitive, Result, Symbol, Syntax, Value};
use std::rc::Rc;

type Application = Rc<dyn Fn(&mut Parser<'_>, &Syntax, &[Syntax]) -> Result<Term>>;
type OnDatum = Rc<dyn Fn(&mut Cx, Value) -> Result<Value>>;
type Reshape = Rc<dyn Fn(Vec<Syntax>) -> Vec<Syntax>>;

#[derive(Default)]
pub(crate) struct ParserTable {
    pub(crate) words: im::HashMap<Symbol, Word>,
    /// The name of the layer that each word comes from.
    pub(crate) owners: rustc_hash::FxHashMap<Symbol, Rc<str>>,
    pub(crate) has_variables: bool,
    pub(crate) application: Option<Application>,
    pub(crate) definitions_assign: bool,
    pub(crate) on_datum: Option<OnDatum>,
    pub(crate) reshapes: Vec<Reshape>,
}

/// What a name means before a program has bound it.
#[derive(Clone)]
pub(crate) enum Word {
    Rule(Rc<Rule>),
    Primitive(Primitive),
    Predefined(Rc<dyn Fn(&mut Cx) -> Value>),
}

impl Cx {
    /// What quoting `syntax` gives in this language; see [`Extension::on_datum`](crate::Extension::on_datum).
    pub fn datum(&mut self, syntax: &Syntax) -> Result<Value> {
        match self.globals.language.on_datum.clone() {
            Some(finish) => finish(self, syntax.to_value()),
            None => Ok(syntax.to_value()),
        }
    }
}
