//! The program that a datum spells. Syntax is a tree, so only a constant may be circular.

use crate::pairs::unroll;
use crate::work::Pace;
use dobos_kernel::{Cx, Error, Limit, Suspended, Syntax, Value, descend};
use rustc_hash::FxHashSet;

pub(super) fn program(cx: &mut Cx, datum: &Value) -> Result<Syntax, Suspended> {
    let mut spelling = Spelling { cx, pace: Pace::default(), open: FxHashSet::default() };
    match spelling.tree(datum)? {
        Some(syntax) => Ok(syntax),
        None => cx.report(Error::syntax(cx.span(), "this code is circular, and only a quoted datum may be")),
    }
}

struct Spelling<'a> {
    cx: &'a mut Cx,
    pace: Pace,
    /// The identities of the lists and vectors around the part that is being spelled.
    open: FxHashSet<Option<usize>>,
}

impl Spelling<'_> {
    /// `None` if `datum` leads to a circle that is in no constant.
    fn tree(&mut self, datum: &Value) -> Result<Option<Syntax>, Suspended> {
        self.pace.step(self.cx)?;
        let span = self.cx.span();
        if !datum.is_pair() && datum.as_vector().is_none() {
            return Syntax::from_value(span, datum, self.cx.limits()).map(Some).or_else(|error| self.cx.report(error));
        }
        let deepest = self.cx.limits().nesting;
        if self.open.len() > deepest {
            return self.cx.report(Error::past(Limit::Nesting, format!("the program nests more than {deepest} deep")));
        }
        if !self.open.insert(datum.identity()) {
            return Ok(None);
        }
        self.cx.reserve(0)?;
        let syntax = descend(|| match datum.as_vector() {
            Some(vector) => Ok(Some(match self.trees(vector.iter())? {
                Some(items) => Syntax::vector(span, items),
                None => Syntax::literal(span, datum.clone()),
            })),
            None => self.list(datum),
        });
        self.open.remove(&datum.identity());
        syntax
    }

    fn trees(&mut self, data: impl Iterator<Item = Value>) -> Result<Option<Vec<Syntax>>, Suspended> {
        let mut trees = Vec::new();
        for datum in data {
            let Some(tree) = self.tree(&datum)? else { return Ok(None) };
            trees.push(tree);
        }
        Ok(Some(trees))
    }

    fn list(&mut self, datum: &Value) -> Result<Option<Syntax>, Suspended> {
        let span = self.cx.span();
        let (items, end) = unroll(self.cx, datum)?;
        if end.is_pair() {
            return Ok(None);
        }
        if let [head, quoted] = &items[..]
            && end.is_nil()
            && head.as_symbol().is_some_and(|head| head.as_str() == "quote")
        {
            let quoted = self.tree(quoted)?.unwrap_or_else(|| Syntax::literal(span, quoted.clone()));
            return Ok(self.tree(head)?.map(|head| Syntax::list(span, [head, quoted])));
        }
        let Some(items) = self.trees(items.into_iter())? else { return Ok(None) };
        if end.is_nil() {
            return Ok(Some(Syntax::list(span, items)));
        }
        Ok(self.tree(&end)?.map(|tail| Syntax::dotted(span, items, Some(tail))))
    }
}
