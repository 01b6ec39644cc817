//! Expressions as text that reads back as the same expression.

use super::expr::Expr;
use dobos_kernel::{Level, Span, Value, descend};
use pretty::{Arena, DocAllocator, DocBuilder, Render, RenderAnnotated};
use std::ops::Range;

/// Deeper parts are not indented further, so that the text grows in step with the program.
const MAX_INDENTS: usize = 16;
/// A larger expression is not even tried on one line.
const MAX_NODES_ON_A_LINE: usize = 100;

type Doc<'a> = DocBuilder<'a, Arena<'a, Mark>, Mark>;

/// What a stretch of the text is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    From(Span),
    Redex,
}

#[derive(Default)]
pub(super) struct Text {
    pub(super) text: String,
    pub(super) marks: Vec<(Range<usize>, Mark)>,
    open: Vec<(usize, Mark)>,
}

/// `expr` in lines of about `width`, or with `None` on one line.
pub(super) fn lay_out(expr: &Expr, width: Option<usize>) -> Text {
    let (arena, mut text) = (Arena::new(), Text::default());
    let doc = Layout { arena: &arena, is_flat: width.is_none(), indents: 0, origin: Span::NONE }.at(Level::OPEN, expr);
    // Writing to a string cannot fail.
    _ = doc.render_raw(width.unwrap_or(usize::MAX), &mut text);
    text
}

#[derive(Clone, Copy)]
struct Layout<'a> {
    arena: &'a Arena<'a, Mark>,
    is_flat: bool,
    indents: usize,
    origin: Span,
}

/// The sign of a binary operator, its level, and whether it groups to the right.
fn binary(keyword: &'static str) -> Option<(&'static str, Level, bool)> {
    Some(match keyword {
        "set-box!" => (":=", Level::ASSIGN, true),
        "init" => ("⇐", Level::ASSIGN, true),
        "or" => ("||", Level::OR, true),
        "and" => ("&&", Level::AND, true),
        "equal?" => ("=", Level::COMPARE, false),
        "%unequal" => ("<>", Level::COMPARE, false),
        "<" | "<=" | ">" | ">=" => (keyword, Level::COMPARE, false),
        "string-append" => ("^", Level::CONCAT, true),
        "cons" => ("::", Level::CONS, true),
        "+" | "-" => (keyword, Level::SUM, false),
        "*" => ("*", Level::PRODUCT, false),
        "quotient" => ("/", Level::PRODUCT, false),
        "remainder" => ("mod", Level::PRODUCT, false),
        _ => return None,
    })
}

fn level_of(expr: &Expr) -> Level {
    match expr.view() {
        ("redex", [inside]) => level_of(inside),
        ("let" | "letrec" | "lambda" | "try" | "with", _) => Level::OPEN,
        ("begin", _) => Level::SEQUENCE,
        ("if", _) => Level::IF,
        ("-", [_]) => Level::NEGATE,
        ("constant", _) if expr.as_constant().is_some_and(|value| literal(value).starts_with('-')) => Level::NEGATE,
        ("apply" | "tuple-ref" | "not" | "print" | "error" | "car" | "cdr" | "box", _) => Level::APPLY,
        ("unbox", _) => Level::PREFIX,
        ("module-ref", _) => Level::MEMBER,
        (keyword, _) => binary(keyword).map_or(Level::ATOM, |(_, level, _)| level),
    }
}

fn literal(value: &Value) -> String {
    let Some(text) = value.as_text() else {
        return value
            .as_bool()
            .map_or_else(|| if value.is_void() { "null".into() } else { value.to_string() }, |b| b.to_string());
    };
    let escapes = [('\\', "\\\\"), ('"', "\\\""), ('\n', "\\n"), ('\t', "\\t"), ('\r', "\\r")];
    format!("\"{}\"", escapes.into_iter().fold(text.to_string(), |text, (c, escape)| text.replace(c, escape)))
}

impl<'a> Layout<'a> {
    /// `expr` where only what binds as tightly as `level` needs no parentheses.
    fn at(self, level: Level, expr: &Expr) -> Doc<'a> {
        let is_new = expr.span() != Span::NONE && expr.span() != self.origin && !self.is_flat;
        let inner = if is_new { Self { origin: expr.span(), ..self } } else { self };
        let doc = descend(|| match level_of(expr) < level {
            true => self.indented(1, |_| self.word("(") + inner.deeper().bare(expr, true) + ")"),
            false => inner.bare(expr, level == Level::OPEN),
        });
        let doc = self.grouped(expr.size(), doc);
        if is_new { doc.annotate(Mark::From(expr.span())) } else { doc }
    }

    /// With `is_last`, nothing follows that a `let` at its right end would swallow.
    fn bare(self, expr: &Expr, is_last: bool) -> Doc<'a> {
        let (open, argument) = (|part| self.at(Level::OPEN, part), Level::APPLY.tighter(1));
        let last = |part| if is_last && level_of(part) != Level::SEQUENCE { Level::OPEN } else { Level::IF };
        match expr.view() {
            ("redex", [inside]) => self.bare(inside, is_last).annotate(Mark::Redex),
            ("lambda", [p, body]) if body.keyword() == "lambda" => self.word("λ") + self.pattern(p) + ". " + open(body),
            ("lambda", [p, body]) => self.hanging(self.word("λ") + self.pattern(p) + ".", Level::OPEN, body),
            ("let" | "letrec", [bindings @ .., body]) => {
                let keywords = std::iter::once(expr.keyword()).chain(std::iter::repeat("and"));
                let binding = |(keyword, pair)| self.word(keyword) + " " + self.binding(pair);
                let bindings = self.arena.intersperse(keywords.zip(bindings.chunks(2)).map(binding), self.line());
                bindings + " in" + self.line() + open(body)
            }
            ("if", [test, yes, no]) => {
                let yes = self.hanging(
                    self.word("if ") + self.indented(3, |it| it.at(Level::OPEN, test)) + " then",
                    Level::IF,
                    yes,
                );
                let no = match no.keyword() {
                    "if" => self.word("else ") + self.at(last(no), no),
                    _ => self.hanging(self.word("else"), last(no), no),
                };
                yes + self.line() + no
            }
            ("begin", [steps @ .., end]) => {
                let steps = steps.iter().map(|step| self.at(Level::IF, step) + ";" + self.line());
                self.arena.concat(steps) + self.at(if is_last { Level::OPEN } else { Level::IF }, end)
            }
            ("try", [body, name, handler]) => {
                let handler = self.hanging(self.word("catch ") + open(name) + " ->", Level::OPEN, handler);
                self.hanging(self.word("try"), Level::OPEN, body) + self.line() + handler
            }
            ("with", [module, body, waiting @ ..]) => {
                let entry = |pair: &[Expr]| self.at(argument, &pair[1]) + "/" + self.at(Level::OPEN, &pair[0]);
                let theta = (!waiting.is_empty()).then(|| self.items(" {", ",", "}", waiting.chunks(2).map(entry)));
                self.hanging(self.word("with ") + self.at(argument, module) + theta, Level::OPEN, body)
            }
            ("tuple", items) => self.items("(", ",", ")", items.iter().map(|item| self.deeper().at(Level::OPEN, item))),
            ("list", items) => self.items("[", ";", "]", items.iter().map(|item| self.deeper().at(Level::IF, item))),
            ("module", members) => {
                self.items("module (", ",", ")", members.chunks(2).map(|it| self.deeper().binding(it)))
            }
            ("record", members) => self.items("{", ",", "}", members.chunks(2).map(|it| self.deeper().binding(it))),
            ("apply", [function, unit]) if unit.as_constant().is_some_and(Value::is_void) => {
                self.at(Level::APPLY, function) + " ()"
            }
            ("apply", [function, operand]) => self.hanging(self.at(Level::APPLY, function), argument, operand),
            ("tuple-ref", [tuple, n]) => self.word("#") + open(n) + " " + self.at(argument, tuple),
            ("module-ref", [module, key]) => self.at(Level::MEMBER, module) + "." + open(key),
            ("unbox", [operand]) => self.word("!") + self.at(Level::PREFIX, operand),
            ("-", [operand]) => self.word("- ") + self.at(Level::NEGATE, operand),
            (keyword, [operand]) => {
                let words = [("car", "hd"), ("cdr", "tl"), ("box", "ref")];
                self.word(words.iter().find(|it| it.0 == keyword).map_or(keyword, |it| it.1))
                    + " "
                    + self.at(argument, operand)
            }
            (keyword, [a, b]) if let Some((sign, level, is_right)) = binary(keyword) => {
                let (left, right) = if is_right { (level.tighter(1), level) } else { (level, level.tighter(1)) };
                self.hanging(self.at(left, a) + " " + sign, right, b)
            }
            _ => self
                .arena
                .text(expr.as_constant().map(literal).or(expr.as_name().map(ToString::to_string)).unwrap_or_default()),
        }
    }

    fn pattern(self, p: &Expr) -> Doc<'a> {
        match p.view() {
            ("tuple", parts) => {
                descend(|| self.word("(") + self.arena.intersperse(parts.iter().map(|it| self.pattern(it)), ", ") + ")")
            }
            ("constant", _) => self.word("()"),
            _ => self.at(Level::OPEN, p),
        }
    }

    fn binding(self, pair: &[Expr]) -> Doc<'a> {
        self.hanging(self.pattern(&pair[0]) + " =", Level::OPEN, &pair[1])
    }

    /// `head body`, with the body indented on the next line if it is long.
    fn hanging(self, head: Doc<'a>, level: Level, body: &Expr) -> Doc<'a> {
        head + self.grouped(body.size(), self.indented(2, |inner| inner.line() + inner.at(level, body)))
    }

    fn items(self, open: &'a str, sign: &'a str, close: &'a str, items: impl Iterator<Item = Doc<'a>>) -> Doc<'a> {
        self.indented(1, |_| self.word(open) + self.arena.intersperse(items, self.word(sign) + self.line()) + close)
    }

    fn deeper(self) -> Self {
        Self { indents: self.indents + 1, ..self }
    }

    fn indented(self, by: isize, inside: impl FnOnce(Self) -> Doc<'a>) -> Doc<'a> {
        inside(self.deeper()).nest(if self.indents < MAX_INDENTS { by } else { 0 })
    }

    fn grouped(self, size: usize, doc: Doc<'a>) -> Doc<'a> {
        if self.is_flat || size > MAX_NODES_ON_A_LINE { doc } else { doc.group() }
    }

    fn word(self, word: &'a str) -> Doc<'a> {
        self.arena.text(word)
    }

    fn line(self) -> Doc<'a> {
        if self.is_flat { self.arena.space() } else { self.arena.line() }
    }
}

impl Render for Text {
    type Error = ();

    fn write_str(&mut self, text: &str) -> Result<usize, ()> {
        self.text.push_str(text);
        Ok(text.len())
    }

    fn fail_doc(&self) {}
}

impl RenderAnnotated<'_, Mark> for Text {
    fn push_annotation(&mut self, mark: &Mark) -> Result<(), ()> {
        self.open.push((self.text.len(), *mark));
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), ()> {
        self.marks.extend(self.open.pop().map(|(start, mark)| (start..self.text.len(), mark)));
        Ok(())
    }
}
