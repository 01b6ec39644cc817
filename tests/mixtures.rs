//! Forms, mixins, lazy modules and objects among the other layers. No paper defines these mixtures; the transformers do.

mod common;

use dobos::layers::{Components, Constraint, Mixins, Strategy};
use dobos::{Catalog, Engine, Outcome, Program, Settings, Source, trace};
use proptest::prelude::{ProptestConfig, Strategy as _, prop_assert, proptest};
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;
use rstest::rstest;

fn run(program: &Program, engine: Engine) -> Outcome {
    let mut settings = Settings::default();
    (settings.engine, settings.limits.fuel) = (engine, Some(5000));
    program.run(settings)
}

/// `made` is called `it`. After `change`, `observe` gives 2; if that is undone, 1. A lazy one remembers `(unbox now)`.
#[rstest]
#[case::forms("forms", "(form-share (form (a 1)))", "(form-bind it (a 2))", "(form-ref it a)")]
#[case::mixins("mixins", "(mixin-close (mixin (let a (unbox now))))", "(mixin-ref it a)", "(mixin-ref it a)")]
#[case::structures("lazy-modules", "(structure _ (a (unbox now)))", "(module-ref it a)", "(module-ref it a)")]
#[case::functors("lazy-modules", "((functor X (lambda () X)) (unbox now))", "(it)", "(it)")]
#[case::records("need-records", "(letrec/need ((a (unbox now))) (stable a))", "(record-ref it 1)", "(record-ref it 1)")]
#[case::slots("objects", "(new-inst (new-class A () ([a Integer]) ()) 1)", "(slot-set! it a 2)", "(slot-ref it a)")]
#[case::memo_tables("objects", "(memo-generic (multimethod () (unbox now)))", "(it)", "(it)")]
fn state_rolls_back_when_the_heap_comes_later(
    #[case] layer: &str,
    #[case] made: &str,
    #[case] change: &str,
    #[case] observe: &str,
    #[values("signal", "continuations", "nondet")] effect: &str,
    #[values(false, true)] is_heap_later: bool,
    #[values(Engine::Fast, Engine::Literal)] engine: Engine,
) {
    let abandon = match effect {
        "signal" => format!("(try (begin {change} (error 0)) (catch _ 0))"),
        "continuations" => format!("(letcc k (begin {change} (throw k 0)))"),
        _ => format!("(amb (begin {change} (amb)) 0)"),
    };
    let text = format!("(let* ((now (box 2)) (it {made})) {abandon} (set-box! now 1) {observe})");
    let (order, value) = if is_heap_later { (format!("{effect}+heap"), 1) } else { (format!("heap+{effect}"), 2) };
    let outcome = run(&common::program(&format!("env+functions+data+{order}+{layer}"), &text), engine);
    assert_eq!(outcome.to_string(), if effect == "nondet" { format!("({value})") } else { value.to_string() });
}

/// `layers`, what they need and some effects, in any order.
fn stacks(layers: &'static [&'static str]) -> impl proptest::strategy::Strategy<Value = String> {
    let effects = subsequence(vec!["signal", "store", "continuations", "nondet"], 0..=4);
    let all = effects.prop_map(move |effects| [&effects, layers, &["env", "functions", "data", "heap"]].concat());
    all.prop_shuffle().prop_map(|layers| layers.join("+"))
}

fn random(stack: &str, seed: u64) -> Program {
    let language = Catalog::default().language(stack).unwrap();
    let text = language.random_program(seed).unwrap().to_string();
    Program::new(language, Source::new("random", &text))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_engines_agree_on_all_of_them_together(
        stack in stacks(&["modules", "forms", "mixins", "lazy-modules", "need-records", "objects"]),
        strategy in select(vec!["lazy", "by-name", "eager", "top-down", "field-record", "trigger", "objects"]),
        seed: u64,
    ) {
        let program = random(&format!("{stack} mixins.strategy={strategy}"), seed);
        let (fast, literal) = (run(&program, Engine::Fast), run(&program, Engine::Literal));
        prop_assert!(fast.ran_out() || literal.ran_out() || fast.agrees_with(&literal), "{}", program.source().text());
    }

    #[test]
    fn the_translation_agrees_in_every_order(
        stack in stacks(&["lazy-modules"]),
        strategy in select(vec!["per-module", "as-needed"]),
        notation in select(vec!["sexp", "infix"]),
        seed: u64,
    ) {
        let (program, mut settings) = (random(&format!("{stack} strategy={strategy} notation={notation}"), seed), Settings::default());
        settings.limits.fuel = Some(20_000);
        let (direct, via) = (program.run(settings), Catalog::default().route("lambda-need").unwrap().run(&program, settings.into()));
        prop_assert!(direct.ran_out() || via.ran_out() || direct.agrees_with(&via), "{}", program.source().text());
    }
}

const ALL: Components = Components::ALL;
const LEFT: Components = Components::LEFT;
const RIGHT: Components = Components::RIGHT;

/// The sum is `(a b <- c) <- (d <- E)`, and the program projects `c`.
#[rstest]
#[case(Strategy::new("tenth").sums([Constraint::outside(RIGHT, LEFT)]), "dEc")]
#[case(Strategy::new("tenth").sums([Constraint::outside(LEFT, RIGHT)]), "abc")]
#[case(Strategy::new("tenth").sums([Constraint::outside(RIGHT, ALL)]), "cdE")]
#[case(Strategy::new("tenth").sums([Constraint::outside(Components::MIXINS, ALL)]), "Ec")]
#[case(Strategy::new("tenth").sums([Constraint::order(ALL, ALL)]).by_name(), "aabc")]
#[case(Strategy::new("tenth").structures([Constraint::outside(LEFT, ALL)]), "c")]
#[case(Strategy::new("tenth").with_trigger(), "cabdE")]
fn a_crate_can_add_a_strategy(#[case] strategy: Strategy, #[case] order: &str) {
    let text = r#"close(({ let a = print "a"  let b = print "b" } <- { let c = print "c" })
                        <- { let d = print "d" } <- { mixin E = print "E" }).c"#;
    let language =
        Catalog::default().add_layer(Mixins::default().with_strategy(strategy)).language("lyre strategy=tenth");
    let outcome = run(&Program::new(language.unwrap(), Source::new("test", text)), Engine::Fast);
    assert_eq!(outcome.output.replace('\n', ""), order);
}

#[rstest]
#[case("lyre", "close({ let a = b\n let b = c\n let c = b }).a", "`b` (2:6) → `c` (3:6) → `b` (2:6)")]
#[case("lyre", "let m = close({ let a = error }) in (try m.a catch _ -> m.a)", "`a` (1:21) is needed, but was left")]
#[case("lyre", "close({ val b  val a  val b })", "nothing fills `a`, `b`")]
#[case("lyre", "{ let y = 1  let x = 1 } <- { let x = 2  let y = 2  let z = 2 }", "export `x`, `y`")]
#[case("osan", "{(X) A = X.B; B = X.A; main = X.A}", "`A` (1:6) → `B` (1:15) → `A` (1:6)")]
#[case("osan", "{(X) a = X.b; b = 1; main = 2}", "`a` (1:6) → `b` (1:15)")]
#[case("lambda-need", "⟨r | r = {a: x; b: 1}, x = r.b⟩", "`a` (1:11) → `x` (1:24) → `b` (1:17)")]
fn an_error_names_what_is_at_fault(#[case] stack: &str, #[case] text: &str, #[case] part: &str) {
    let error = run(&common::program(stack, text), Engine::Fast).result.unwrap_err();
    assert!(error.message().contains(part), "{error}");
}

#[test]
fn a_translated_program_fails_at_its_own_place() {
    let program = common::program("osan", "{(X) a = 1;\n main = 2 * (X.a + true)}");
    let outcome = Catalog::default().route("lambda-need").unwrap().run(&program, Settings::default().into());
    assert_eq!(outcome.result.unwrap_err().place().unwrap().start(), (2, 14));
}

#[rstest]
#[case(
    "lambda-f",
    "forms",
    "let s = @{a = 1} in s (a.b)[s{c = 2} \\ {} ++ {} -> d]",
    "bind share bind extend restrict deref context sandbox project"
)]
#[case(
    "lyre strategy=trigger",
    "mixins",
    "close({ let a = 1  let b = 2  let c = 3 }).b",
    "structure close project force:used force:constraint force:trigger"
)]
#[case(
    "osan",
    "lazy-modules",
    "{(X) M = ΛY. Y; main = X.M}",
    "structure module-ref force:started module-ref force:used functor"
)]
#[case("lambda-need", "need-records", "⟨⌊x⌋.1 | x = {λy. y}⟩", "stable record-ref force:used record lambda/need")]
#[case(
    "env+functions+data+heap+objects",
    "objects",
    "((generic (multimethod ([x Object]) (cast x Object))) (new-inst Object))",
    "generic new-inst initialize dispatch cast"
)]
fn a_trace_names_the_operators(#[case] stack: &str, #[case] layer: &str, #[case] text: &str, #[case] expected: &str) {
    let (events, _) = trace::events(&common::program(stack, text), Settings::default());
    let name = |event: &trace::Event| match event.detail.rsplit([' ', '(']).next().filter(|_| event.op == "force") {
        Some(why) => format!("force:{}", why.trim_end_matches(')')),
        None => event.op.clone(),
    };
    assert_eq!(events.iter().filter(|event| event.layer == layer).map(name).collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn entries_of_lyre_define_their_items_unless_one_is_main() {
    let mut lyre = dobos::interpreter("lyre").unwrap();
    lyre.eval("type t = int  let (a, b) = (1, 2)  mixin M = close({ let c = a + b })").unwrap();
    assert_eq!(lyre.eval("M.c").unwrap().as_int(), Some(3));
    assert_eq!(lyre.eval("let main = M.c + later  let later = 4").unwrap().as_int(), Some(7));
}
