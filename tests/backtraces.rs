//! An uncaught error lists the calls that were pending, and a trace sees into what was defined before it.

mod common;

use dobos::{Engine, Settings};
use rstest::rstest;

const NESTED: &str = "(define (inner x) (+ 1 FAIL))
(define (middle n) (if (= n 0) (+ 1 (inner n)) (+ 1 (middle (- n 1)))))
(define (outer) (+ 1 AROUND))
(+ 1 (outer))";

/// Each line as its name, its line in the program and its count.
fn backtrace(stack: &str, text: &str, engine: Engine) -> Vec<String> {
    let mut settings = Settings::default();
    settings.engine = engine;
    let error = common::program(stack, text).run(settings).result.unwrap_err();
    let line = |call: &dobos::PendingCall| {
        format!("{} {} {}", call.name.as_deref().unwrap_or("-"), call.place.start().0, call.count)
    };
    error.backtrace().iter().map(line).collect()
}

#[rstest]
#[case("env+functions+data", "(car x)", "(middle 3000)")]
#[case("scheme", "(raise 'oops)", "(guard (e ((string? e) 0)) (+ 0 (middle 3000)))")]
#[case("scheme", "(vector-ref x 0)", "(dynamic-wind list (lambda () (+ 0 (middle 3000))) list)")]
#[case("env+functions+data+nondet+signal", "(amb (amb) (error 1))", "(middle 3000)")]
#[case("env+functions+data+handlers", "(car (perform a))", "(handle (+ 0 (middle 3000)) (a () k (k 0)))")]
#[case("env+functions+data scope=dynamic", "nosuch", "(middle 3000)")]
fn the_pending_calls_are_listed_innermost_first(
    #[case] stack: &str,
    #[case] fail: &str,
    #[case] around: &str,
    #[values(Engine::Fast, Engine::Literal)] engine: Engine,
) {
    let text = NESTED.replace("FAIL", fail).replace("AROUND", around);
    let mut lines = backtrace(stack, &text, engine);
    lines.dedup();
    assert_eq!(lines, ["inner 1 1", "middle 2 1", "middle 2 3000", "outer 3 1", "- 4 1"]);
}

#[rstest]
fn a_call_is_listed_though_its_operand_was_suspended(#[values(Engine::Fast, Engine::Literal)] engine: Engine) {
    let text = "(define (down n) (if (= n 0) (car n)\n(+ 1 (down (- n (amb 1 1))))))\n(+ 1 (down 50))";
    assert_eq!(backtrace("env+functions+data+nondet", text, engine), ["down 1 1", "down 2 50", "- 3 1"]);
}

#[rstest]
fn a_caught_error_leaves_nothing_behind(#[values(Engine::Fast, Engine::Literal)] engine: Engine) {
    let text = "let f x = 1 + error x in\nlet g x = (try 1 + f x catch _ -> 0) + 1 / x in\n1 + g 0";
    assert_eq!(backtrace("fl", text, engine), ["g 2 1", "- 3 1"]);
    assert_eq!(backtrace("fl", "1 + 1 / 0", engine), [""; 0]);
}

#[test]
fn the_command_shows_it_in_text_and_in_json() {
    let text = format!("#lang scheme\n{}", NESTED.replace("FAIL", "(car x)").replace("AROUND", "(middle 5)"));
    let said = String::from_utf8(common::dobos(&["run"], &text).stderr).unwrap();
    assert!(
        said.contains("in `inner`") && said.contains(":3:53, 5 times") && said.contains("at the top level"),
        "{said}"
    );
    let call = &common::json(&["run"], &text)["error"]["backtrace"][2];
    assert_eq!([&call["name"], &call["line"], &call["count"]].map(ToString::to_string), ["\"middle\"", "3", "5"]);
}

#[test]
fn a_trace_in_the_repl_sees_into_earlier_closures() {
    let entries = "(define (counter) (let ((n 0)) (lambda (by) (set! n (+ n by)) n)))\n(define c (counter))\n(c 1)\n\
                   :trace env store\n(car (map c '(10)))\n:trace\n(c 100)\n";
    let shown = String::from_utf8(common::dobos(&["repl", "--lang", "scheme"], entries).stdout).unwrap();
    for line in ["bind by = 10", "lookup n → 1", "← 11", "\n111\n"] {
        assert!(shown.contains(line), "{line}: {shown}");
    }
    assert!(!shown.contains("by = 100"), "{shown}");
}
