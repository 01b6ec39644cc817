//! What `#0=` and `#0#` are read as, and what they come to in the text of a program.

use dobos_kernel::{Object, Printer, Syntax, Trace, Value, descend};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// Labels can double a program again and again.
const MOST_REPEATED: usize = 1 << 20;

pub(crate) enum Mark {
    Label {
        number: u64,
        written: Syntax,
        datum: Value,
    },
    /// With the mark of its label, if that has ended earlier in the same top-level form.
    Reference(u64, OnceCell<Value>),
    /// It fails only where it is evaluated, so the rest of the program can still run.
    Refused {
        text: String,
        why: String,
    },
}

/// `forms` with the labels in their code written out. Those in constants stay, but know what they refer to.
pub(crate) fn resolve(forms: Vec<Syntax>) -> Vec<Syntax> {
    let mut walk = Walk::default();
    let each = |form: Syntax| {
        walk.closed.clear();
        walk.changed(&form, false).unwrap_or(form)
    };
    forms.into_iter().map(each).collect()
}

#[derive(Default)]
struct Walk {
    closed: FxHashMap<u64, Labelled>,
    /// The labels around the present place, each with its depth.
    open: FxHashMap<u64, usize>,
    depth: usize,
    /// The least depth of a label that the datum under way refers back to.
    circle: Option<usize>,
    /// The pieces of syntax so far, with those that references repeat, and these alone.
    size: usize,
    repeated: usize,
}

struct Labelled {
    mark: Value,
    /// None if it is circular, and so can only be a constant.
    code: Option<Syntax>,
    size: usize,
}

impl Walk {
    /// What stands for `syntax`, if that is anything else.
    fn changed(&mut self, syntax: &Syntax, is_quoted: bool) -> Option<Syntax> {
        self.size += 1;
        if let Some(items) = syntax.as_vector() {
            for item in items {
                descend(|| self.changed(item, true));
            }
            return None;
        }
        let Some((items, tail)) = syntax.as_dotted() else { return self.at_mark(syntax, is_quoted) };
        let is_quoted = is_quoted || items.first().is_some_and(|head| head.as_name() == Some("quote"));
        let mut parts: Option<Vec<Syntax>> = None;
        for (index, part) in items.iter().chain(tail).enumerate() {
            if let Some(new) = descend(|| self.changed(part, is_quoted)) {
                parts.get_or_insert_with(|| items.iter().chain(tail).cloned().collect())[index] = new;
            }
        }
        let mut parts = parts?;
        let tail = tail.and_then(|_| parts.pop());
        Some(Syntax::dotted(syntax.span(), parts, tail))
    }

    fn at_mark(&mut self, syntax: &Syntax, is_quoted: bool) -> Option<Syntax> {
        let mark = syntax.as_literal()?;
        match mark.downcast()? {
            Mark::Label { number, written, .. } => self.label(mark, *number, written).filter(|_| !is_quoted),
            Mark::Reference(number, link) => {
                let Some(label) = self.closed.get(number) else {
                    let depth = *self.open.get(number)?;
                    self.circle = Some(self.circle.map_or(depth, |other| other.min(depth)));
                    return None;
                };
                link.get_or_init(|| label.mark.clone());
                let code = label.code.clone().filter(|_| !is_quoted)?;
                if self.repeated + label.size > MOST_REPEATED {
                    let (text, why) = (format!("#{number}#"), "repeats too much code".into());
                    return Some(Syntax::literal(syntax.span(), Value::object(Mark::Refused { text, why })));
                }
                self.size += label.size;
                self.repeated += label.size;
                Some(code)
            }
            Mark::Refused { .. } => None,
        }
    }

    /// The code that the label stands for.
    fn label(&mut self, mark: &Value, number: u64, written: &Syntax) -> Option<Syntax> {
        let (outer_circle, size_before) = (self.circle.take(), self.size);
        self.closed.remove(&number);
        self.depth += 1;
        self.open.insert(number, self.depth);
        let code = descend(|| self.changed(written, false)).unwrap_or_else(|| written.clone());
        let code = self.circle.is_none().then_some(code);
        self.circle = [outer_circle, self.circle.filter(|&depth| depth < self.depth)].into_iter().flatten().min();
        self.open.remove(&number);
        self.depth -= 1;
        self.closed.insert(number, Labelled { mark: mark.clone(), code: code.clone(), size: self.size - size_before });
        code
    }
}

impl Trace for Mark {}

impl Object for Mark {
    fn show(&self, out: &mut Printer) {
        out.text(match self {
            Self::Label { number, .. } => format!("#{number}=…"),
            Self::Reference(number, _) => format!("#{number}#"),
            Self::Refused { text, .. } => text.clone(),
        });
    }
}
