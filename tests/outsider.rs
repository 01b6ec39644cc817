//! Layers that are written outside the project get everything that ours do.

#[allow(dead_code, reason = "it has a main of its own")]
#[path = "../examples/writer.rs"]
mod writer;

use dobos::layers::{ContT, ErrorT, StateT};
use dobos::{Catalog, ErrorKind, Extension, Interpreter, Laws, Layer, Program, Settings, Source, Term, orders, trace};
use rstest::rstest;
use writer::{Writer, WriterT};

fn logged(stack: &str) -> Program {
    let text = "(tell 1) (try (begin (tell 2) (error 0)) (catch _ (log)))";
    Program::new(Catalog::default().add_layer(Writer).language(stack).unwrap(), Source::new("test", text))
}

#[test]
fn orders_finds_where_the_log_survives() {
    let groups = orders::groups(&logged("env+heap+writer+signal"), Settings::default(), |_, _| {});
    let said: Vec<_> = groups.iter().map(|group| format!("{} {}", group.outcome, group.when)).collect();
    assert_eq!(said, ["(1 2) writer is before signal", "(1) writer is after signal"]);
}

#[test]
fn the_writer_is_traced_and_explained() {
    let program = logged("writer+signal");
    let events = trace::events(&program, Settings::default()).0;
    assert_eq!(
        (events[0].layer.as_str(), events[0].op.as_str(), &events[0].lifted[..]),
        ("writer", "tell", &["signal".into()][..])
    );
    assert_eq!(program.language().tower().to_string(), "ErrorT(WriterT(Id))");
    assert_eq!(program.language().consequences(), ["`writer` survives `try`"]);
}

#[test]
fn the_writer_keeps_the_laws() {
    let others = [Laws::of(ErrorT), Laws::of(StateT), Laws::of(ContT)];
    Laws::of(WriterT).operation("tell").operation("log").among(others).check().unwrap();
}

/// Gives `(if c a)` a meaning, and leaves the other shape to `basic`.
#[derive(Clone)]
struct OneArmed {
    overrides: bool,
}

impl Layer for OneArmed {
    fn name(&self) -> &str {
        "one-armed"
    }

    fn extend(&self, ext: &mut Extension) {
        struct When(Term, Term);
        let add = |ext: &mut Extension| {
            ext.form("(if c a)", |p, form| match form.operands() {
                [test, yes] => Ok(Term::new(When(p.term(test)?, p.term(yes)?))),
                _ => form.as_before(p),
            });
        };
        if self.overrides {
            ext.overriding(add)
        } else {
            add(ext)
        }
        ext.meaning(|c, When(test, yes)| c.branch(test, yes, &Term::constant(0), false));
    }
}

#[rstest]
fn an_override_can_call_what_it_overrides(#[values("basic+one-armed", "one-armed+basic")] stack: &str) {
    let language = Catalog::default().add_layer(OneArmed { overrides: true }).language(stack).unwrap();
    assert_eq!(Interpreter::new(&language).unwrap().eval("(if #f 1 (+ 2 (if #f 3)))").unwrap().as_int(), Some(2));
}

#[test]
fn a_clash_names_both_layers() {
    let error = Catalog::default().add_layer(OneArmed { overrides: false }).language("basic+one-armed").unwrap_err();
    assert!(error.kind() == ErrorKind::Language && error.message().contains("`basic` and `one-armed`"), "{error}");
}

#[test]
fn adding_a_layer_leaves_the_old_language_as_it_was() {
    let old = Catalog::default().language("basic").unwrap();
    let new = old.stack().clone().with(Writer).build().unwrap();
    assert_eq!(Interpreter::new(&new).unwrap().eval("(tell 1) (log)").unwrap().to_string(), "(1)");
    assert_eq!(Interpreter::new(&old).unwrap().eval("(tell 1)").unwrap_err().kind(), ErrorKind::Syntax);
}
