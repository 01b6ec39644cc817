//! Large mixins, modules, forms and classes need no machine stack, and their cycles are reclaimed.

mod common;

use dobos::Settings;
use rstest::rstest;

const OBJECTS: &str = "env+functions+data+heap+objects";

/// On a thread with little stack.
fn run(stack: &str, text: String, adjust: fn(&mut Settings)) -> String {
    let (stack, mut settings) = (stack.to_owned(), Settings::default());
    adjust(&mut settings);
    let work = move || common::program(&stack, &text).run(settings).to_string();
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
}

fn numbered(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(separator)
}

#[rstest]
fn large_mixins(
    #[values(
        "lazy",
        "by-name",
        "eager",
        "top-down",
        "lazy-record",
        "field-record",
        "core-first",
        "trigger",
        "objects"
    )]
    strategy: &str,
) {
    // Pairs of components would need more memory than this.
    let run = |text| run(&format!("lyre strategy={strategy}"), text, |settings| settings.limits.memory = 48 << 20);
    assert_eq!(run(format!("close({{ {} }}).c9999", numbered(10_000, " ", |n| format!("let c{n} = {n}")))), "9999");

    let chain = numbered(10_000, " ", |n| format!("let c{n} = c{} + 1", n - 1));
    let expected = if ["lazy-record", "objects"].contains(&strategy) { "cycle error" } else { "10000" };
    assert_eq!(run(format!("close({{ let c0 = 0 {chain} }}).c10000")), expected);

    let sum = numbered(1000, " <- ", |n| format!("{{ val c{0}  let c{n} = c{0} + 1 }}", n - 1));
    assert_eq!(run(format!("close(freeze*({{ let c0 = 0 }} <- {sum})).c1000")), "1000");
}

#[rstest]
fn a_large_module(#[values("per-module", "as-needed")] strategy: &str, #[values("direct", "lambda-need")] via: &str) {
    let chain = numbered(10_000, "; ", |n| format!("C{n} = X.C{} + 1", n - 1));
    let text = format!("#lang osan strategy={strategy}\n{{(X) C0 = 0; {chain}; main = X.C10000}}");
    assert_eq!(common::text(&["run", "--via", via], text), "10000\n");
}

/// `last` uses an `x` that is `first`, wrapped 30,000 times by `step`.
#[rstest]
#[case::closing_again("lyre", "{ let a = 1 }", "close(x)", "x.a", "1")]
#[case::sums("lyre", "{ let a = 1 }", "x <- hide[a]({ let a = 2 })", "close(x).a", "1")]
#[case::freezes("lyre", "{ let a = 1 }", "freeze[h -> a]({ val h } <- x)", "close(x).a", "1")]
#[case::views("osan", "{a = 1}", "(x : {a})", "x.a", "1")]
#[case::operands("lambda-need", "⌊0⌋", "(λy. ⌊y⌋) (x.1 + 1)", "x.1", "30000")]
#[case::live_forms("lambda-f", "@{a = 1}", "@({b = 2} ++ x)", "x", "@{a = 1, b = 2}")]
#[case::nested_forms("lambda-f", "{a = 1}", "{inner = x}", "x = {} ++ x", "true")]
#[case::abstract_applications("lambda-f", "'f", "x 1", "x = x", "true")]
fn a_long_chain(#[case] stack: &str, #[case] first: &str, #[case] step: &str, #[case] last: &str, #[case] value: &str) {
    let text = format!("let rec go n x = if n = 0 then ({last}) else go (n - 1) ({step}) in go 30000 ({first})");
    assert_eq!(run(stack, text, |_| {}), value);
}

#[test]
fn a_live_form_is_printed_in_one_pass() {
    let text = format!("{{}} ++ {}", numbered(3000, " ++ ", |n| format!("@{{l{n} = {n}}}")));
    let shown = run("lambda-f", text, |settings| settings.limits.fuel = Some(100_000));
    assert_eq!(shown.matches(" = ").count(), 3000, "{shown}");
}

#[test]
fn a_long_line_of_classes() {
    let text = "(define (under n c) (if (= n 0) c (under (- n 1) (new-class C (c) () ()))))
                (slot-ref (new-inst (under 30000 (new-class Root () ([s Integer]) ())) 7) s)";
    assert_eq!(run(OBJECTS, text.into(), |_| {}), "7");
}

#[rstest]
#[case::a_closed_mixin("mixins", "(mixin-ref (mixin-close (mixin (let f (lambda () f)))) f)")]
#[case::a_linked_sum(
    "mixins",
    "(mixin-ref (mixin-close (mixin-freeze ((h (lambda () f))) (mixin-sum (mixin (val h) (let f h)) (mixin-close (mixin))))) f)"
)]
#[case::a_structure("lazy-modules", "(module-ref (structure X (Me X) (f (lambda () X))) Me f)")]
#[case::a_fixed_point(
    "lazy-modules",
    "(module-ref (structure X (M ((functor Y (structure _ (f (lambda () Y)))) (module-ref X M)))) M f)"
)]
#[case::a_record("need-records", "(letrec/need ((r (record r (stable r)))) r)")]
#[case::a_shared_form("forms", "(let ((s (form-share (form)))) (form-bind s (me (form (f (s (lambda () s)))))))")]
#[case::an_object("objects", "(new-inst (new-class A () ([me Object this] [part Object (cast this Object)]) ()))")]
#[case::a_generic("objects", "(let ((g (memo-generic))) (extend-generic! g (multimethod ([x Object]) g)) (g g))")]
fn cycles_are_reclaimed(#[case] layer: &str, #[case] turn: &str, #[values("heap+signal", "signal+heap")] order: &str) {
    let text =
        format!("(let loop ((n 10000)) (if (= n 0) 'done (begin (try {turn} (catch e (error e))) (loop (- n 1)))))");
    let stack = format!("env+functions+data+{order}+{layer}");
    assert_eq!(run(&stack, text, |settings| settings.limits.memory = 1 << 20), "done");
}

#[rstest]
#[case::rebinding(
    "lambda-f",
    "let s = @(@{}) in let rec go n = if n = 0 then s.n else (s{n = n} ++ {m = n} \\ {k = 0}; go (n - 1)) in go 30000"
)]
#[case::operands_by_need("lambda-need", "⟨go 30000 | go = λn. if n = 1 then n else go (n - 1)⟩")]
fn a_loop_runs_in_flat_memory(#[case] stack: &str, #[case] text: &str) {
    assert_eq!(run(stack, text.into(), |settings| settings.limits.memory = 1 << 20), "1");
}

/// `last` uses an `x` that is `first`, doubled a hundred times by `step`.
#[rstest]
#[case::a_search("lambda-f", "{} ++ @{}", "x ++ x", "x.a")]
#[case::printing("lambda-f", "{a = 1} \\ @{a = 1}", "x ++ x", "x")]
#[case::a_sum("lyre", "{ let _ = 1 }", "x <- x", "close(x)")]
#[case::holes("lyre", "{ val h }", "x <- x", "x")]
fn doubling_ends_at_a_limit(#[case] stack: &str, #[case] first: &str, #[case] step: &str, #[case] last: &str) {
    let text = format!("let rec go n x = if n = 0 then {last} else go (n - 1) ({step}) in go 100 ({first})");
    assert_eq!(
        run(stack, text, |settings| (settings.limits.memory, settings.limits.fuel) = (4 << 20, Some(50_000))),
        "limit error"
    );
}

#[test]
fn nested_freezes_take_memory_in_step_with_their_text() {
    let text = format!("let z = 1 in {}z{}", "freeze[h -> z + ".repeat(1000), "]({ val h })".repeat(1000));
    assert_eq!(run("lyre", text, |settings| settings.limits.memory = 8 << 20), "<mixin>");
}
