//! What the effects promise beyond the value of one program: their order, their memory and their place in the tools.

mod common;
#[path = "released/writer.rs"]
#[expect(dead_code, reason = "its `main` is not run here")]
mod released_writer;

use dobos::{Catalog, Engine, Extension, Interpreter, Layer, Primitive, Settings, trace};
use rstest::rstest;

const STATES: [&str; 3] = ["store", "heap", "writer"];
const JUMPS: [&str; 5] = ["signal", "continuations", "nondet", "control", "handlers"];

fn result(stack: &str, text: &str) -> dobos::Result<String> {
    common::program(&format!("env+functions+data+{stack}"), text).run(Settings::default()).result
}

/// Whether a write to `state` is gone after a jump of `jump` back over it.
fn is_rolled_back(stack: &str, state: &str, jump: &str) -> bool {
    let (make, write, is_written) = match state {
        "store" => ("#f", "(set! s #t)", "s"),
        "heap" => ("(box #f)", "(set-box! s #t)", "(unbox s)"),
        _ => ("0", "(tell 1)", "(pair? (told))"),
    };
    let text = match jump {
        "signal" => "(try (begin WRITE (error 0)) (catch _ READ))",
        "continuations" => "(begin (letcc k (begin WRITE (throw k 0))) READ)",
        "nondet" => "(if (amb #t #f) (begin WRITE (amb)) READ)",
        "control" => "(reset (if (shift k (begin (k #t) (k #f))) WRITE READ))",
        _ => "(handle (begin WRITE (perform out)) (out () k READ))",
    };
    let text = text.replace("WRITE", write).replace("READ", is_written);
    result(stack, &format!("(let ((s {make})) {text})")).unwrap().contains("#f")
}

fn cell(first: &str, second: &str) -> String {
    let stack = format!("{first}+{second}");
    let uses = [("signal", "try", "(try 1 (catch _ 2))"), ("continuations", "letcc", "(letcc k 1)")];
    let uses = uses.into_iter().chain([("control", "shift", "(shift k 1)"), ("handlers", "handle", "(handle 1)")]);
    for (layer, keyword, text) in uses {
        if [first, second].contains(&layer) && result(&stack, text).is_err() {
            return format!("no `{keyword}`");
        }
    }
    match (STATES.contains(&first), STATES.contains(&second)) {
        (true, false) => {
            if is_rolled_back(&stack, first, second) {
                "rolled back"
            } else {
                "survives"
            }
        }
        (false, true) => {
            if is_rolled_back(&stack, second, first) {
                "rolled back"
            } else {
                "survives"
            }
        }
        _ => "·",
    }
    .into()
}

#[test]
fn the_manual_has_the_table_of_all_pairs() {
    let layers = [&STATES[..], &JUMPS].concat();
    let mut table = format!("| | `{}` |\n|{}\n", layers.join("` | `"), "---|".repeat(layers.len() + 1));
    for first in &layers {
        let cells = layers.iter().map(|second| if first == second { String::new() } else { cell(first, second) });
        table += &format!("| `{first}` | {} |\n", cells.collect::<Vec<_>>().join(" | "));
    }
    assert!(std::fs::read_to_string("docs/order.md").unwrap().contains(&table), "it should be:\n{table}");
}

#[rstest]
#[case("nondet+continuations+heap", "(let ((b (box 0))) (set-box! b (letcc k k)) (amb (amb) 0))")]
#[case("heap+nondet+continuations", "(let ((b (box 0))) (set-box! b (letcc k k)) (amb (amb) 0))")]
#[case("heap+control", "(let ((b (box 0))) (reset (begin (shift k (set-box! b k)) b)))")]
#[case("control+heap", "(let ((b (box 0))) (reset (begin (shift k (set-box! b k)) b)))")]
#[case(
    "heap+handlers+signal",
    "(let ((b (box 0))) (handle (try (list (perform a) b) (catch _ b)) (a () k (set-box! b k))))"
)]
#[case("handlers+heap", "(let ((b (box 0))) (handle (perform a) (a () k (set-box! b k))))")]
fn a_cycle_through_a_continuation_is_collected(#[case] stack: &str, #[case] turn: &str) {
    let text = format!("(let loop ((i 5000)) (if (= i 0) 'done (begin {turn} (loop (- i 1)))))");
    let mut settings = Settings::default();
    settings.limits.memory = 256 << 10;
    let outcome = common::program(&format!("env+functions+data+{stack}"), &text).run(settings);
    assert!(outcome.to_string().contains("done"), "{outcome}");
}

#[rstest]
fn state_lasts_from_one_entry_to_the_next(
    #[values("nondet", "control", "handlers", "continuations")] jump: &str,
    #[values("writer+heap+JUMP+signal", "JUMP+signal+heap+writer")] order: &str,
    #[values(Engine::Fast, Engine::Literal)] engine: Engine,
) {
    let language = Catalog::default().language(&format!("env+functions+data+{}", order.replace("JUMP", jump))).unwrap();
    let mut settings = Settings::default();
    settings.engine = engine;
    let mut interpreter = Interpreter::with_settings(&language, settings).unwrap();
    interpreter.eval("(define b (box 0)) (tell 1)").unwrap();
    interpreter.eval("(set-box! b 5) (tell 2) (error 0)").unwrap_err();
    interpreter.eval("(tell 3)").unwrap();
    let shown = interpreter.eval("(list (unbox b) (told))").unwrap().to_string();
    assert!(shown.contains("(5 (1 2 3))"), "{shown}");
}

#[derive(Clone)]
struct Namesake(&'static str);

impl Layer for Namesake {
    fn name(&self) -> &str {
        self.0
    }
    fn extend(&self, ext: &mut Extension) {
        ext.primitive(Primitive::new("(reset e)", 1, |_, _| Ok("mine".into())));
    }
}

#[test]
fn a_users_layer_takes_the_place_of_ours() {
    let eval = |catalog: &Catalog, stack, text| Interpreter::new(&catalog.language(stack)?)?.eval(text);
    for name in ["control", "handlers", "writer", "sicp"] {
        assert_eq!(
            eval(Catalog::default().add_layer(Namesake(name)), name, "(reset 1)").unwrap().to_string(),
            "\"mine\""
        );
    }
    let mut catalog = Catalog::default();
    catalog.add_layer(released_writer::Writer);
    assert_eq!(eval(&catalog, "writer", "(tell 1) (log)").unwrap().to_string(), "(1)");
    assert!(eval(&catalog, "writer", "(told)").is_err());
}

#[rstest]
fn a_resumption_leads_back_to_its_operation(#[values(Engine::Fast, Engine::Literal)] engine: Engine) {
    let text = "(let ((b (box 0))) (handle (begin (set-box! b 1) (perform a)) (a () k (+ 1 (k (unbox b))))))";
    let mut settings = Settings::default();
    settings.engine = engine;
    let (events, _) = trace::events(&common::program("env+functions+handlers+heap", text), settings);
    let events: Vec<_> = events.iter().filter(|event| ["handlers", "heap"].contains(&&*event.layer)).collect();
    let ops: Vec<_> = events.iter().map(|event| &*event.op).collect();
    assert_eq!(ops, ["alloc", "handle", "write", "perform", "rollback", "read", "resume", "rollback"]);
    assert_eq!(events[6].back_to, Some(events[3].seq));
    assert_eq!(events[4].back_to, Some(events[1].seq));
}

#[rstest]
#[case("heap+control", "`heap` survives `shift`")]
#[case("control+writer", "each call of `k` starts from `writer` as it was at the `shift`")]
#[case("handlers+heap", "a clause starts from `heap` as it was at its `handle`")]
#[case("nondet+writer", "every branch of `amb` starts from `writer` as it was there")]
#[case("control+nondet", "`shift` cannot be lifted through `nondet`; put `nondet` before `control`")]
#[case("control+handlers", "`shift` cannot be lifted through `handlers`, and no order of these layers lifts both")]
#[case("handlers+control", "`handle` cannot be lifted through `control`, and no order of these layers lifts both")]
fn an_order_is_explained(#[case] stack: &str, #[case] sentence: &str) {
    let said = Catalog::default().language(&format!("env+functions+{stack}")).unwrap().consequences();
    assert!(said.iter().any(|said| said.starts_with(sentence)), "{said:?}");
}
