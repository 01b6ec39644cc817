//! Only the parser knows which lists are forms, which are data, and what a name means. So it is asked.

use crate::Program;
use dobos_kernel::{Extension, Form, Interpreter, Layer, Parser, Result, Settings, Span, Syntax};
use std::cell::RefCell;
use std::rc::Rc;

/// What the guarded encoding uses of the layers under `lazy-modules`.
const GUARD_WORDS: [&str; 5] = ["if", "<", "box", "unbox", "set-box!"];

#[derive(Default)]
pub(super) struct Testimony {
    /// The forms of `lazy-modules`.
    pub(super) forms: Vec<Syntax>,
    /// What was quoted, also by another form or a macro.
    pub(super) data: Vec<Span>,
    /// One of the [`GUARD_WORDS`] that means something else around a form, and where that is.
    pub(super) hidden_word: Option<(&'static str, Span)>,
}

impl Testimony {
    pub(super) fn of(program: &Program, forms: &[Syntax], settings: Settings) -> Result<Self> {
        let witness = Witness::default();
        let watched = program.language().stack().clone().with(witness.clone()).build()?;
        let interpreter = Interpreter::with_settings(&watched, settings)?;
        // The layers' own preludes are no part of the program.
        witness.0.take();
        interpreter.check(program.source(), forms.to_vec())?;
        Ok(witness.0.take())
    }
}

/// A layer that changes nothing, and takes notes.
#[derive(Clone, Default)]
struct Witness(Rc<RefCell<Testimony>>);

impl Layer for Witness {
    fn name(&self) -> &str {
        "translation"
    }

    fn extend(&self, ext: &mut Extension) {
        for usage in ["(structure)", "(module-ref)", "(functor)", "(seal)"] {
            self.watch(ext, usage, |notes, p, form| {
                let is_hidden = |word: &&str| !p.is_keyword(&Syntax::name(form.span(), word), word);
                let hidden = GUARD_WORDS.into_iter().find(is_hidden).map(|word| (word, form.span()));
                notes.hidden_word = notes.hidden_word.or(hidden);
                notes.forms.push(form.syntax().clone());
            });
        }
        if ext.has("data") {
            self.watch(ext, "(quote)", |notes, _, form| notes.data.extend(form.operands().iter().map(Syntax::span)));
        }
        if ext.has("derived") {
            self.watch(ext, "(case)", |notes, _, form| {
                let data = form.operands().iter().skip(1).filter_map(|clause| clause.as_list()?.first());
                notes.data.extend(data.map(Syntax::span));
            });
        }
    }
}

impl Witness {
    fn watch(&self, ext: &mut Extension, usage: &str, note: fn(&mut Testimony, &mut Parser<'_>, &Form<'_>)) {
        let notes = self.0.clone();
        ext.overriding(|ext| {
            ext.form(usage, move |p, form| {
                note(&mut notes.borrow_mut(), p, form);
                form.as_before(p)
            });
        });
    }
}
