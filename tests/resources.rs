//! Depth needs no machine stack, garbage is reclaimed, and limits hold.

mod common;

use dobos::{Engine, Interpreter, Limits, Object, Outcome, Printer, Settings, Trace, Value};
use rstest::rstest;
use std::rc::Rc;

const SURVIVES: &str = "env+functions+data+store+heap+continuations+signal";
const ROLLS_BACK: &str = "env+functions+data+continuations+signal+store+heap";

fn run(stack: &str, text: &str, adjust: impl FnOnce(&mut Settings)) -> Outcome {
    let mut settings = Settings::default();
    adjust(&mut settings);
    common::program(stack, text).run(settings)
}

fn on_a_small_thread(stack: &'static str, text: String, engine: Engine) -> String {
    let work = move || run(stack, &text, |settings| settings.engine = engine).to_string();
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
}

const UPTO: &str = "(define (upto n) (if (= n 0) '() (cons n (upto (- n 1)))))";

#[test]
fn a_million_deep_and_a_million_long() {
    let text = format!("{UPTO} (let ((a (upto 1000000))) (if (equal? a (upto 1000000)) a 0))");
    let shown = on_a_small_thread(SURVIVES, text, Engine::Fast);
    assert!(shown.starts_with("(1000000 999999 ") && shown.ends_with(" 2 1)"));
}

#[rstest]
#[case::sums(SURVIVES, "(+ 1 ", "0", ")", "10000")]
#[case::lets(SURVIVES, "(let ((x 1)) ", "x", ")", "1")]
#[case::handlers(ROLLS_BACK, "(try ", "(error 1)", " (catch e (error (+ e 1))))", "signal error 10001")]
#[case::parentheses("fl", "(", "1", ")", "1")]
#[case::functions("fl", "(fun x -> ", "x", ") 7", "7")]
fn ten_thousand_nested(
    #[case] stack: &'static str,
    #[case] open: &str,
    #[case] middle: &str,
    #[case] close: &str,
    #[case] expected: &str,
    #[values(Engine::Fast, Engine::Literal)] engine: Engine,
) {
    let text = open.repeat(10_000) + middle + &close.repeat(10_000);
    assert_eq!(on_a_small_thread(stack, text, engine), expected);
}

/// `MANY` stands for `item`, once for each `N` from 1 to 1,000. So many operands wait in a list, not on the stack.
#[rstest]
#[case::primitive(SURVIVES, "(let ((a 1)) (+ MANY))", "(let ((x N)) (* a x))", "500500")]
#[case::call(SURVIVES, "(define (f g a) (- (g MANY) a)) (f + 1)", "(let ((x N)) (* a x))", "500499")]
#[case::bindings(SURVIVES, "(let ((a 2)) (let (MANY) (list v1 v1000 a)))", "(vN (let ((x N)) (* a x)))", "(2 2000 2)")]
#[case::entered_again(
    SURVIVES,
    "(let* ((b (box 0)) (sum (+ MANY (letcc k (begin (set-box! b k) 0)) MANY))) (if (= sum 2000) ((unbox b) 5) sum))",
    "1",
    "2005"
)]
#[case::delayed("env+functions+data calls=need", "(let f (MANY) (list v1 v1000))", "(vN (let ((x N)) x))", "(1 1000)")]
#[case::failing(ROLLS_BACK, "(try (list MANY (error 7) MANY) (catch e e))", "N", "7")]
#[case::searching("env+functions+data+nondet", "(+ MANY (amb 0 1) MANY)", "(amb 1)", "(2000 2001)")]
fn a_thousand_operands(
    #[case] stack: &'static str,
    #[case] text: &str,
    #[case] item: &str,
    #[case] expected: &str,
    #[values(Engine::Fast, Engine::Literal)] engine: Engine,
) {
    let many: Vec<_> = (1..=1000).map(|n| item.replace('N', &n.to_string())).collect();
    assert_eq!(on_a_small_thread(stack, text.replace("MANY", &many.join(" ")), engine), expected);
}

#[test]
fn a_thousand_nested_functions_that_use_every_parameter() {
    let each = |piece: fn(usize) -> String| (0..1000).map(piece).collect::<String>();
    let text =
        format!("({} 0 {}){}", each(|n| format!("fun x{n} -> ")), each(|n| format!("+ x{n} ")), " 1".repeat(1000));
    assert_eq!(run("fl", &text, |_| {}).to_string(), "1000");
}

#[rstest]
#[case::tail_calls("n")]
#[case::throws("(letcc k (throw k n))")]
#[case::errors("(try (error n) (catch e e))")]
#[case::a_box_that_holds_itself("(let ((b (box 0))) (set-box! b b))")]
#[case::the_same_in_a_try("(let ((b (box 0))) (set-box! b b) (try (set-box! b (list b)) (catch _ 0)))")]
#[case::closures_that_name_each_other("(letrec ((f (lambda () (g))) (g (lambda () (f)))) f)")]
#[case::a_continuation_that_names_its_box("(let ((b (box 0))) (set-box! b (letcc k k)) b)")]
#[case::an_assigned_variable("(let ((f 0)) (set! f (lambda () f)))")]
fn a_loop_runs_in_flat_memory(#[case] turn: &str, #[values(SURVIVES, ROLLS_BACK)] stack: &str) {
    let text = format!("(let loop ((n 100000)) (if (= n 0) 'done (begin {turn} (loop (- n 1)))))");
    assert_eq!(run(stack, &text, |settings| settings.limits.memory = 1 << 20).to_string(), "done");
}

#[test]
fn what_nested_functions_capture_counts_as_memory() {
    let names: Vec<_> = (0..2000).map(|n| format!("x{n}")).collect();
    let text = format!("fun {} -> [{}]", names.join(" "), names.join("; "));
    assert_eq!(run("fl", &text, |settings| settings.limits.memory = 8 << 20).to_string(), "limit error");
}

#[rstest]
#[case::items(SURVIVES, "'(", "() ", ")")]
#[case::operands("fl", "(", "1, ", "1)")]
#[case::selections("fl-m", "m", ".x", "")]
fn reading_stops_at_the_memory_limit(#[case] stack: &str, #[case] open: &str, #[case] item: &str, #[case] close: &str) {
    let text = format!("{open}{}{close}", item.repeat(100_000));
    let (program, mut limits) = (common::program(stack, &text), Limits::default());
    limits.memory = 1 << 20;
    let error = program.language().read(program.source(), &limits).unwrap_err();
    assert!(error.limit() == Some(dobos::Limit::Memory) && error.place().unwrap().span().range().end < text.len() / 2);
}

#[rstest]
fn a_numeral_is_held_to_the_memory_limit(#[values(SURVIVES, "fl", "scheme")] stack: &str) {
    let (program, mut limits) = (common::program(stack, &"7".repeat(2 << 20)), Limits::default());
    limits.memory = 256 << 20;
    let error = program.language().read(program.source(), &limits).unwrap_err();
    assert!(error.limit() == Some(dobos::Limit::Memory) && error.place().unwrap().span().range().start == 0);
}

#[test]
fn an_endless_stack_is_refused_before_it_is_spelled_out() {
    let error = dobos::Catalog::default().stack(&"fl+".repeat(100_000)).unwrap_err();
    assert!(error.message().contains("at most 65536 bytes"), "{error}");
}

#[test]
fn freeing_a_long_text_leaves_the_count_of_memory_right() {
    let held_after = |ignored: &str| {
        let mut lisp = dobos::interpreter(SURVIVES).unwrap();
        lisp.eval(&format!("{UPTO} (define kept (upto 10000)) {ignored}")).unwrap();
        lisp.memory()
    };
    assert_eq!(held_after(&"0 ".repeat(50_000)), held_after("0"));
}

#[test]
fn a_pending_call_costs_at_most_150_bytes() {
    let text = "(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1))))) (depth 200000)";
    assert_eq!(run(SURVIVES, text, |settings| settings.limits.memory = 150 * 200_000).to_string(), "200000");
}

/// Counted from outside, so that a test can see it freed.
struct Witness(#[expect(dead_code, reason = "it is only held")] Rc<()>);

impl Trace for Witness {}

impl Object for Witness {
    fn show(&self, out: &mut Printer) {
        out.text("witness");
    }
}

#[rstest]
fn dropping_an_interpreter_frees_its_cycles(
    #[values(SURVIVES, ROLLS_BACK, "env+functions+data+heap+nondet+continuations+signal+store")] stack: &str,
    #[values(Engine::Fast, Engine::Literal)] engine: Engine,
) {
    let (witness, mut settings) = (Rc::new(()), Settings::default());
    settings.engine = engine;
    let mut interpreter = Interpreter::with_settings(common::program(stack, "").language(), settings).unwrap();
    interpreter.define("witness", Value::object(Witness(witness.clone())));
    let text = "(define (f) (list f witness))
        (let ((b (box 0)) (w witness))
          (try (set-box! b (list b w (letcc k k))) (catch _ 0))
          (letrec ((g (lambda () (h w))) (h (lambda (x) (g)))) 0))";
    interpreter.eval(text).unwrap();
    drop(interpreter);
    assert_eq!(Rc::strong_count(&witness), 1);
}

#[rstest]
#[case::recursion("(define (f) (+ 1 (f))) (f)", "--max-memory", "8M")]
#[case::consing("(let loop ((l '())) (loop (cons 1 l)))", "--max-memory", "8M")]
#[case::writing("(let loop ((l 0)) (let ((b (box 0))) (set-box! b l) (loop b)))", "--max-memory", "8M")]
#[case::squaring("(let loop ((n 2)) (loop (* n n)))", "--max-memory", "8M")]
#[case::doubling("(let loop ((s \"a\")) (loop (string-append s s)))", "--max-memory", "8M")]
#[case::printing("(let loop ((l 1) (n 99)) (if (= n 0) l (loop (cons l l) (- n 1))))", "--max-memory", "8M")]
#[case::looping("(let loop () (loop))", "--fuel", "1000")]
#[case::uncatchable("(let loop () (try (let f () (f)) (catch _ (loop))))", "--fuel", "1000")]
#[case::throwing("(let ((k (letcc k k))) (throw k k))", "--fuel", "1000")]
#[case::nesting("(+ 1 (+ 1 (+ 1 (+ 1 1))))", "--max-nesting", "2")]
#[case::size("(+ 1 2 3 4 5 6 7 8 9)", "--max-source", "10")]
fn a_limit_names_its_flag(
    #[case] text: &str,
    #[case] flag: &str,
    #[case] value: &str,
    #[values("fast", "literal")] engine: &str,
) {
    let output = common::dobos(&["run", flag, value, "--engine", engine], text);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(3) && message.contains("error[limit]") && message.contains(flag),
        "{output:?}"
    );
}

#[test]
fn an_old_procedure_keeps_its_place_while_other_entries_are_forgotten() {
    let mut lisp = dobos::interpreter(SURVIVES).unwrap();
    lisp.eval("(define (f x)\n  (car x))").unwrap();
    (0..4000).for_each(|n| _ = lisp.eval(&format!("(+ {n} 1)")).unwrap());
    assert_eq!(lisp.eval("(f 1)").unwrap_err().place().map(|place| place.start()), Some((2, 3)));
}

#[test]
fn a_very_long_line_is_cut_between_characters() {
    const PART: usize = 16 << 20;
    let text = format!("{}😀é\n", "a".repeat(PART - 1));
    let mut scheme = dobos::interpreter("scheme").unwrap();
    let part = dobos::Primitive::new("part", 0, |cx, _| Ok(cx.read_line()?.as_str().into()));
    scheme.define("part", part);
    scheme.set_input(std::io::Cursor::new(text.repeat(2)));
    assert!(scheme.eval("(part)").unwrap().as_text().unwrap().to_string().ends_with("a😀"));
    assert_eq!(scheme.eval("(part)").unwrap().as_text().unwrap().to_string(), "é\n");
    let end = scheme.eval(&format!("(string-copy (read-line) {})", PART - 2)).unwrap();
    assert_eq!(end.as_text().unwrap().to_string(), "a😀é");
}

/// Each first writes a value that leads nowhere, which the collector need not hear of.
#[rstest]
#[case("(let ((v (vector 0))) (vector-set! v 0 v))")]
#[case("(let ((p (cons 0 0))) (set-car! p p))")]
#[case("(let ((a (vector 0)) (b (cons 0 0))) (vector-set! a 0 b) (set-cdr! b a))")]
#[case("(let ((a (make-node 0)) (b (make-node 0))) (set-next! a b) (set-next! b a))")]
fn a_cycle_is_collected_whichever_write_closes_it(#[case] turn: &str) {
    let text = format!(
        "(define-record-type node (make-node next) node? (next next set-next!))
         (do ((i 0 (+ i 1))) ((= i 50000) 'done) {turn})"
    );
    let mut settings = Settings::default();
    settings.limits.memory = 2 << 20;
    assert_eq!(common::program("scheme", &text).run(settings).result.unwrap(), "done");
}
