//! Layers that are written outside the project get everything that ours do.

#[allow(dead_code, reason = "it has a main of its own")]
#[path = "../examples/writer.rs"]
mod writer;

use dobos::layers::{ContT, EnvT, ErrorT, StateT};
use dobos::{
    Catalog, Control, Cx, Engine, ErrorKind, Extension, Interpreter, Laws, Layer, Location, Primitive, Program,
};
use dobos::{Data, Monad, Request, Settings, Source, Term, Transformer, Value, orders, steps, trace};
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

#[rstest]
fn the_log_lasts_from_entry_to_entry(
    #[values("writer+signal+continuations", "continuations+signal+writer")] stack: &str,
    #[values(Engine::Fast, Engine::Literal)] engine: Engine,
) {
    let mut settings = Settings::default();
    settings.engine = engine;
    let language = Catalog::default().add_layer(Writer).language(&format!("env+{stack}")).unwrap();
    let mut interpreter = Interpreter::with_settings(&language, settings).unwrap();
    interpreter.eval("(tell 1)").unwrap();
    interpreter.eval("(tell 'lost) (error 0)").unwrap_err();
    interpreter.eval("(tell (letcc k (throw k 2)))").unwrap();
    assert_eq!(interpreter.eval("(log)").unwrap().to_string(), "(1 2)");
    assert_eq!(Interpreter::new(&language).unwrap().eval("(log)").unwrap().to_string(), "()");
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

/// `(depth)` counts the `(deeper e)` around it, with a reader of its own: one operation takes a computation.
#[derive(Clone)]
struct Depth;

impl Layer for Depth {
    fn name(&self) -> &str {
        "depth"
    }

    fn transformer(&self) -> Option<Box<dyn Transformer>> {
        Some(Box::new(EnvT))
    }

    fn extend(&self, ext: &mut Extension) {
        struct Deeper(Term);
        let (ask, local) = (ext.operation("ask"), ext.operation("local"));
        ext.primitive(Primitive::new("(depth)", 0, move |cx, _| cx.perform(ask, Value::VOID)));
        ext.form("(deeper e)", |p, form| Ok(Term::new(Deeper(p.term(&form.exactly::<1>()?[0])?))));
        ext.meaning(move |c, Deeper(body)| {
            c.require(Control::Operation(local))?;
            let body = c.operand(body)?;
            Ok(c.clause(body, move |cx, body| {
                steps!(cx, [body];
                    let depth = cx.perform(ask, Value::VOID);
                    cx.perform_around(local, (depth.as_int().unwrap_or(0) + 1).into(), 1, body, |cx, body, _, _| cx.eval(body))
                )
            }))
        });
    }
}

#[test]
fn an_outsiders_scoped_operation_is_lifted_through_ours() {
    let language = Catalog::default().add_layer(Depth).language("env+data+depth+signal+heap+nondet").unwrap();
    let text =
        "(let ((b (box 0)) (x 5)) (list (deeper (deeper (begin (set-box! b x) (depth)))) (unbox b) (deeper (depth))))";
    let groups = orders::groups(&Program::new(language, Source::new("test", text)), Settings::default(), |_, _| {});
    let said: Vec<_> = groups.iter().map(|group| format!("{} {}", group.outcome, group.when)).collect();
    assert_eq!(said, ["language error nondet is after depth", "((2 5 1)) nondet is before depth"]);
}

/// Counts the calls of `+` in a store of its own.
#[derive(Clone)]
struct Cost;

impl Layer for Cost {
    fn name(&self) -> &str {
        "cost"
    }

    fn transformer(&self) -> Option<Box<dyn Transformer>> {
        Some(Box::new(StateT))
    }

    fn extend(&self, ext: &mut Extension) {
        struct Total(Location);
        let (store, total) = (ext.store("cost"), |cx: &mut Cx| cx.local(|_| Total(Location::new(0.into()))).0.clone());
        ext.primitive(Primitive::new("(cost)", 0, move |cx, _| Ok(total(cx).get())));
        ext.wrap_primitive("+", move |add| {
            Primitive::new("(+ n ...)", 0.., move |cx, args| {
                let total = total(cx);
                cx.write(store, &total, (total.get().as_int().unwrap_or(0) + 1).into());
                add.run(cx, args)
            })
        });
    }
}

#[rstest]
#[case("cost+signal", 3)]
#[case("signal+cost", 1)]
fn an_outsiders_store_lasts_and_obeys_the_order(#[case] stack: &str, #[case] cost: i64) {
    let mut interpreter = Interpreter::new(&Catalog::default().add_layer(Cost).language(stack).unwrap()).unwrap();
    assert_eq!(interpreter.eval("(+ 1 2)").unwrap().as_int(), Some(3));
    assert_eq!(interpreter.eval("(try (error (+ 1 (+ 2 3))) (catch _ (cost)))").unwrap().as_int(), Some(cost));
}

/// `(leave k)` throws nothing in particular, and has never heard of `dynamic-wind`.
#[derive(Clone)]
struct Leave;

impl Layer for Leave {
    fn name(&self) -> &str {
        "leave"
    }

    fn extend(&self, ext: &mut Extension) {
        ext.primitive(Primitive::new("(leave k)", 1, |cx, args| cx.throw(&args[0], Value::VOID)));
    }
}

#[test]
fn an_outsiders_throw_runs_the_thunks_of_a_wind() {
    let mut scheme = Interpreter::new(&Catalog::default().add_layer(Leave).language("scheme+leave").unwrap()).unwrap();
    scheme.eval("(call/cc (lambda (k) (dynamic-wind list (lambda () (leave k)) (lambda () (display 'out)))))").unwrap();
    assert_eq!(scheme.take_output(), "out");
}

/// `(dive)` calls its continuation from the bottom of a long chain of calls.
#[derive(Clone)]
struct Diver;

impl Layer for Diver {
    fn name(&self) -> &str {
        "diver"
    }

    fn transformer(&self) -> Option<Box<dyn Transformer>> {
        Some(Box::new(Self))
    }

    fn extend(&self, ext: &mut Extension) {
        let dive = ext.operation("dive");
        ext.primitive(Primitive::new("(dive)", 0, move |cx, args| cx.perform_with(dive, args, &[])));
    }
}

impl Transformer for Diver {
    fn name(&self) -> &str {
        "DiverT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        ContT.unit(inner, a)
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        ContT.bind(inner, m, k)
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        ContT.lift(inner, m)
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        ContT.run(inner, m)
    }

    fn perform(&self, _: &Monad, _: &Request) -> Data {
        let bottom = Data::function(|k| k.call(1.into()));
        (0..20_000).fold(bottom, |deeper, _| Data::function(move |k| deeper.call(k)))
    }
}

#[rstest]
fn a_program_goes_on_however_deep_a_transformer_calls_it(#[values(Engine::Fast, Engine::Literal)] engine: Engine) {
    let mut settings = Settings::default();
    settings.engine = engine;
    let language = Catalog::default().add_layer(Diver).language("env+functions+diver").unwrap();
    let text = "(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1))))) (depth (* 20000 (dive)))";
    assert_eq!(Interpreter::with_settings(&language, settings).unwrap().eval(text).unwrap().as_int(), Some(20_000));
}
