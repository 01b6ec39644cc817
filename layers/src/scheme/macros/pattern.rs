//! The left side of a rule.

use super::Markers;
use crate::work::Pace;
use dobos_kernel::{Allocation, Deep, Identifier, Origin, Parser, Result, Span, Syntax, Value, descend};
use rustc_hash::FxHashMap;

pub(super) enum Pattern {
    Anything,
    /// Variables are numbered from left to right, which is the order in which they match.
    Variable,
    Literal(Identifier),
    Constant(Value),
    List(Deep<Box<Items>>),
    Vector(Deep<Box<Items>>),
}

/// `before ... repeated <ellipsis> after ... . tail`
pub(super) struct Items {
    before: Vec<Pattern>,
    /// With the number of its variables.
    repeated: Option<(Pattern, usize)>,
    after: Vec<Pattern>,
    tail: Option<Pattern>,
    _counted: Allocation,
}

/// What a variable stands for: one piece of syntax, or under an ellipsis many matches.
pub(super) enum Match {
    One(Syntax),
    Many(Deep<Vec<Match>>),
}

/// An ellipsis of a pattern, by its number. Those under it have the next numbers.
pub(super) type Ellipsis = usize;

#[derive(Default)]
pub(super) struct Variables {
    /// The number of each, and the innermost ellipsis that it is under.
    pub(super) named: FxHashMap<Identifier, (usize, Option<Ellipsis>)>,
    pub(super) ellipses: Vec<Nesting>,
}

/// Where an ellipsis stands among the others.
pub(super) struct Nesting {
    /// The one that it is under.
    pub(super) outer: Option<Ellipsis>,
    /// The last of those under it, or itself.
    pub(super) last_inner: Ellipsis,
}

struct Reading<'a> {
    markers: &'a Markers,
    variables: Variables,
}

impl Reading<'_> {
    fn pattern(&mut self, p: &mut Parser<'_>, syntax: &Syntax, under: Option<Ellipsis>) -> Result<Pattern> {
        if let Some(items) = syntax.as_vector() {
            return p.nested(syntax, |p| self.items(p, items, None, under)).map(Pattern::Vector);
        }
        if let Some((items, tail)) = syntax.as_dotted() {
            return p.nested(syntax, |p| self.items(p, items, tail, under)).map(Pattern::List);
        }
        let Some(name) = syntax.as_identifier() else { return Ok(Pattern::Constant(syntax.to_value())) };
        let number = self.variables.named.len();
        if self.markers.is_literal(syntax) {
            Ok(Pattern::Literal(name.clone()))
        } else if self.markers.is_ellipsis(p, syntax) {
            Err(syntax.error("an ellipsis must follow a pattern, and a list can have only one"))
        } else if p.is_keyword(syntax, "_") {
            Ok(Pattern::Anything)
        } else if self.variables.named.insert(name.clone(), (number, under)).is_some() {
            Err(syntax.error(format!("`{}` stands twice in this pattern", name.symbol())))
        } else {
            Ok(Pattern::Variable)
        }
    }

    fn items(
        &mut self,
        p: &mut Parser<'_>,
        items: &[Syntax],
        tail: Option<&Syntax>,
        under: Option<Ellipsis>,
    ) -> Result<Deep<Box<Items>>> {
        let _counted = Allocation::new(size_of::<Items>() + items.len() * size_of::<Pattern>());
        let mut parsed = Items { before: Vec::new(), repeated: None, after: Vec::new(), tail: None, _counted };
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            if parsed.repeated.is_some() {
                parsed.after.push(self.pattern(p, item, under)?);
            } else if items.next_if(|next| self.markers.is_ellipsis(p, next)).is_some() {
                let (ellipsis, first) = (self.variables.ellipses.len(), self.variables.named.len());
                self.variables.ellipses.push(Nesting { outer: under, last_inner: ellipsis });
                parsed.repeated = Some((self.pattern(p, item, Some(ellipsis))?, self.variables.named.len() - first));
                self.variables.ellipses[ellipsis].last_inner = self.variables.ellipses.len() - 1;
            } else {
                parsed.before.push(self.pattern(p, item, under)?);
            }
        }
        parsed.tail = tail.map(|tail| self.pattern(p, tail, under)).transpose()?;
        Ok(Deep::new(Box::new(parsed)))
    }
}

impl Pattern {
    /// The pattern of a whole rule, whose first item stands for the keyword and is not looked at.
    pub(super) fn parse(p: &mut Parser<'_>, markers: &Markers, syntax: &Syntax) -> Result<(Self, Variables)> {
        let Some(([_, operands @ ..], tail)) = syntax.as_dotted() else {
            return Err(syntax.error("a rule's pattern is a list that starts with the keyword or `_`"));
        };
        let mut reading = Reading { markers, variables: Variables::default() };
        Ok((Self::List(reading.items(p, operands, tail, None)?), reading.variables))
    }

    /// What each variable stands for, if `form` fits the pattern of a whole rule.
    pub(super) fn matches(
        &self,
        p: &mut Parser<'_>,
        pace: &mut Pace,
        origin: Origin,
        form: &Syntax,
    ) -> Result<Option<Vec<Match>>> {
        let (Self::List(wanted), Some(([_, operands @ ..], tail))) = (self, form.as_dotted()) else { return Ok(None) };
        let mut matching = Matching { p, pace, origin, found: Vec::new() };
        let fits = matching.items(wanted, operands, tail, form.span()).map_err(|error| error.at(form.span()))?;
        Ok(fits.then_some(matching.found))
    }
}

struct Matching<'a, 'p> {
    p: &'a mut Parser<'p>,
    pace: &'a mut Pace,
    origin: Origin,
    found: Vec<Match>,
}

impl Matching<'_, '_> {
    fn pattern(&mut self, pattern: &Pattern, syntax: &Syntax) -> Result<bool> {
        self.pace.parsing(self.p, 1)?;
        Ok(match pattern {
            Pattern::Anything => true,
            Pattern::Variable => {
                self.found.push(Match::One(syntax.clone()));
                true
            }
            Pattern::Literal(literal) => {
                syntax.as_identifier().is_some_and(|name| self.p.same_meaning(name, &literal.renamed(self.origin)))
            }
            Pattern::Constant(wanted) => syntax.as_literal().is_some_and(|given| wanted.resembles(given)),
            Pattern::List(wanted) => {
                let (items, tail) = syntax.as_dotted().unwrap_or((&[], Some(syntax)));
                descend(|| self.items(wanted, items, tail, syntax.span()))?
            }
            Pattern::Vector(wanted) => match syntax.as_vector() {
                Some(items) => descend(|| self.items(wanted, items, None, syntax.span()))?,
                None => false,
            },
        })
    }

    fn each(&mut self, patterns: &[Pattern], items: &[Syntax]) -> Result<bool> {
        for (pattern, item) in patterns.iter().zip(items) {
            if !self.pattern(pattern, item)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn items(&mut self, wanted: &Items, items: &[Syntax], tail: Option<&Syntax>, span: Span) -> Result<bool> {
        let Some(spare) = items.len().checked_sub(wanted.before.len() + wanted.after.len()) else { return Ok(false) };
        let (before, rest) = items.split_at(wanted.before.len());
        let (many, rest) = rest.split_at(if wanted.repeated.is_some() { spare } else { 0 });
        let (after, rest) = rest.split_at(wanted.after.len());
        let has_more = !rest.is_empty() || tail.is_some();
        if has_more && wanted.tail.is_none() || !self.each(&wanted.before, before)? {
            return Ok(false);
        }
        if let Some((pattern, variables)) = &wanted.repeated
            && !self.many(pattern, *variables, many)?
        {
            return Ok(false);
        }
        if !self.each(&wanted.after, after)? {
            return Ok(false);
        }
        let Some(pattern) = &wanted.tail else { return Ok(true) };
        self.pace.parsing(self.p, rest.len())?;
        self.pattern(pattern, &Syntax::dotted(span, rest.iter().cloned(), tail.cloned()))
    }

    fn many(&mut self, pattern: &Pattern, variables: usize, items: &[Syntax]) -> Result<bool> {
        let first = self.found.len();
        let mut columns: Vec<Vec<Match>> = std::iter::repeat_with(Vec::new).take(variables).collect();
        for item in items {
            if !self.pattern(pattern, item)? {
                return Ok(false);
            }
            for (column, found) in columns.iter_mut().zip(self.found.drain(first..)) {
                column.push(found);
            }
        }
        self.found.extend(columns.into_iter().map(|column| Match::Many(Deep::new(column))));
        Ok(true)
    }
}
