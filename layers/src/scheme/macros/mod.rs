//! `macros`: hygienic `syntax-rules`, which lets a program add to the parser table.
//!
//! Each expansion gives the names of its template new identities. The parser looks such a name up where the macro was
//! defined, unless the expansion has bound it itself. This is the renaming of Clinger and Rees, "Macros that work".

mod pattern;
mod template;

use crate::core::env::unzip;
use crate::work::Pace;
use dobos_kernel::{Extension, Form, Identifier, Item, Layer, Origin, Parser, Result, Syntax, Term};
use pattern::Pattern;
use rustc_hash::FxHashMap;
use template::Template;

/// The layer `macros`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Macros;

impl Layer for Macros {
    fn name(&self) -> &str {
        "macros"
    }

    fn summary(&self) -> &str {
        "hygienic macros: define-syntax, let-syntax and syntax-rules"
    }

    fn needs(&self) -> &[&str] {
        &["env"]
    }

    fn extend(&self, ext: &mut Extension) {
        ext.definition("(define-syntax name (syntax-rules ...))", |p, form| {
            let [name, rules] = form.exactly()?;
            let rules = Rules::parse(p, rules)?;
            rules.bind(p, name)?;
            Ok(Item::Splice(Vec::new()))
        });
        for (name, is_recursive) in [("let-syntax", false), ("letrec-syntax", true)] {
            let usage = format!("({name} ((name (syntax-rules ...)) ...) body ...)");
            ext.form(&usage, move |p, form| local(p, form, is_recursive));
            ext.definition(&usage, move |p, form| spliced(p, form, name, is_recursive));
        }
        ext.form("(syntax-rules (literal ...) (pattern template) ...)", |_, form| {
            Err(form.syntax().error("`syntax-rules` can stand only where a keyword is being bound"))
        });
        ext.rewrite("(syntax-error message datum ...)", |_, form| {
            let (message, data) = form.operands().split_first().ok_or_else(|| form.malformed())?;
            let message = message.as_literal().and_then(|text| text.as_text()).ok_or_else(|| form.malformed())?;
            let shown = data.iter().take(16).map(|datum| format!(" {:.200}", datum.to_value()));
            Err(form.syntax().error(shown.fold(message.to_string(), |text, datum| text + &datum)))
        });
    }
}

fn local(p: &mut Parser<'_>, form: &Form<'_>, is_recursive: bool) -> Result<Term> {
    let ([bindings], body) = form.with_body()?;
    let ((names, rules), outside) = (unzip(bindings.expect_list()?)?, p.origin());
    p.scope(|p| {
        let origin = if is_recursive { p.origin() } else { outside };
        let rules = rules.iter().map(|rules| Rules::parse(p, rules)).collect::<Result<Vec<_>>>()?;
        for (name, rules) in names.iter().zip(rules) {
            Rules { origin, ..rules }.bind(p, name)?;
        }
        p.body(body)
    })
}

/// A body that ends in a definition has no value to give, so its definitions are meant for the body around it.
/// The keywords get new identities, which only those definitions know.
fn spliced(p: &mut Parser<'_>, form: &Form<'_>, keyword: &str, is_recursive: bool) -> Result<Item> {
    let (([bindings], body), span) = (form.with_body()?, form.span());
    let last = body.last().and_then(|last| last.as_list()?.first());
    let defines = ["define", "define-values", "define-record-type", "define-syntax"];
    if !last.is_some_and(|head| defines.iter().any(|define| p.is_keyword(head, define))) {
        let expression = Syntax::form(span, keyword, form.operands().iter().cloned());
        // Inside `and` it is an expression, and is not looked at here again.
        return Ok(Item::Splice(vec![Syntax::form(span, "and", [expression])]));
    }
    let (names, rules) = unzip(bindings.expect_list()?)?;
    let private = |name: &Syntax| name.expect_identifier().map(|name| (name.clone(), name.renamed(p.origin())));
    let private = names.iter().map(private).collect::<Result<_>>()?;
    for (name, rules) in names.iter().zip(rules) {
        let (name, rules) =
            (rename(p, name, &private)?, if is_recursive { rename(p, &rules, &private)? } else { rules });
        Rules::parse(p, &rules)?.bind(p, &name)?;
    }
    body.iter().map(|form| rename(p, form, &private)).collect::<Result<_>>().map(Item::Splice)
}

fn rename(p: &mut Parser<'_>, syntax: &Syntax, names: &FxHashMap<Identifier, Identifier>) -> Result<Syntax> {
    if let Some(name) = syntax.as_identifier().and_then(|name| names.get(name)) {
        return Ok(Syntax::identifier(syntax.span(), name.clone()));
    }
    let Some((items, tail)) = syntax.as_dotted() else { return Ok(syntax.clone()) };
    p.nested(syntax, |p| {
        let items = items.iter().map(|item| rename(p, item, names)).collect::<Result<Vec<_>>>()?;
        Ok(Syntax::dotted(syntax.span(), items, tail.map(|tail| rename(p, tail, names)).transpose()?))
    })
}

/// The names that mean something of their own in one `syntax-rules`.
struct Markers {
    ellipsis: Option<Identifier>,
    literals: rustc_hash::FxHashSet<Identifier>,
}

impl Markers {
    fn is_literal(&self, syntax: &Syntax) -> bool {
        syntax.as_identifier().is_some_and(|name| self.literals.contains(name))
    }

    fn is_ellipsis(&self, p: &mut Parser<'_>, syntax: &Syntax) -> bool {
        let chosen = self.ellipsis.as_ref().map(|chosen| syntax.as_identifier() == Some(chosen));
        chosen.unwrap_or_else(|| p.is_keyword(syntax, "...")) && !self.is_literal(syntax)
    }
}

/// A `syntax-rules` for a form that a layer adds with [`Extension::rewrite`]. The stack needs no `macros` for it.
pub struct SyntaxRules(Rules);

impl SyntaxRules {
    /// Take `(syntax-rules ...)` apart. The names of its templates never mean what a program has bound.
    pub fn parse(p: &mut Parser<'_>, syntax: &Syntax) -> Result<Self> {
        Ok(Self(Rules { origin: Origin::LIBRARY, ..Rules::parse(p, syntax)? }))
    }

    /// What the first rule that fits makes of `form`.
    pub fn expand(&self, p: &mut Parser<'_>, form: &Syntax) -> Result<Syntax> {
        self.0.expand(p, form)
    }
}

struct Rules {
    rules: Vec<(Pattern, Template)>,
    origin: Origin,
}

impl Rules {
    fn parse(p: &mut Parser<'_>, syntax: &Syntax) -> Result<Self> {
        let (ellipsis, literals, rules) = match syntax.as_list() {
            Some([head, rest @ ..]) if p.is_keyword(head, "syntax-rules") => match rest {
                [chosen, literals, rules @ ..] if let Some(chosen) = chosen.as_identifier() => {
                    (Some(chosen.clone()), literals, rules)
                }
                [literals, rules @ ..] => (None, literals, rules),
                [] => return Err(syntax.error("a list of literals must follow `syntax-rules`")),
            },
            _ => return Err(syntax.error("expected (syntax-rules (literal ...) (pattern template) ...)")),
        };
        let literals = literals.expect_list()?.iter().map(|literal| literal.expect_identifier().cloned());
        let markers = Markers { ellipsis, literals: literals.collect::<Result<_>>()? };
        let origin = p.origin();
        let rule = |rule: &Syntax| {
            let Some([pattern, template]) = rule.as_list() else {
                return Err(rule.error("a rule is a pattern and a template"));
            };
            let (pattern, variables) = Pattern::parse(p, &markers, pattern)?;
            Ok((pattern, Template::parse(p, &markers, &variables, template)?))
        };
        Ok(Self { rules: rules.iter().map(rule).collect::<Result<_>>()?, origin })
    }

    fn bind(self, p: &mut Parser<'_>, name: &Syntax) -> Result<()> {
        p.declare_macro(name, move |p, syntax| self.expand(p, syntax))
    }

    fn expand(&self, p: &mut Parser<'_>, syntax: &Syntax) -> Result<Syntax> {
        let mut pace = Pace::default();
        for (pattern, template) in &self.rules {
            if let Some(matches) = pattern.matches(p, &mut pace, self.origin, syntax)? {
                return template.fill(p, self.origin, &matches, syntax);
            }
        }
        let name = syntax.as_dotted().and_then(|(items, _)| items.first()?.as_name()).unwrap_or_default();
        Err(syntax.error(format!("no rule of `{name}` fits this")))
    }
}
