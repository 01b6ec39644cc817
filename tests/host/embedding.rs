//! Typed host functions and conversions.

use dobos::{Callback, Catalog, Embed, Engine, ErrorKind, Interpreter, Opaque, Rest, Settings, Value, anyhow};
use rstest::rstest;
use std::rc::Rc;

fn interpreter(stack: &str, engine: Engine) -> Interpreter {
    let mut settings = Settings::default();
    settings.engine = engine;
    let mut interpreter = Interpreter::with_settings(&Catalog::default().language(stack).unwrap(), settings).unwrap();
    interpreter.register("digits", |text: String, n: i64| -> anyhow::Result<Vec<i64>> { Ok(vec![text.parse()?, n]) });
    interpreter.register("total", |scale: f64, Rest(all): Rest<u8>| scale * f64::from(all.iter().sum::<u8>()));
    interpreter.register("nothing", || None::<i64>);
    interpreter.register("each", async |f: Callback, items: Vec<Value>| {
        let mut results = Vec::new();
        for (index, item) in items.into_iter().enumerate() {
            results.push(f.call::<i64>((index, item)).await?);
        }
        Ok(results)
    });
    interpreter
}

#[rstest]
#[case("scheme", r#"(digits "4" 2)"#, "(4 2)")]
#[case("scheme", "(list (total 1/2) (total 1/2 1 2 3) (nothing))", "(0.0 3.0 #f)")]
#[case(
    "scheme",
    r#"(guard (e (#t (error-object-message e))) (digits "" 2))"#,
    r#""cannot parse integer from empty string""#
)]
#[case("scheme", "(each + '(10 20))", "(10 21)")]
#[case("scheme", "(call/cc (lambda (k) (each (lambda (i x) (k x)) '(out))))", "out")]
#[case("scheme", "(guard (e (#t e)) (each (lambda (i x) (raise x)) '(up)))", "up")]
#[case(
    "scheme",
    "(let deep ((n 3000)) (if (= n 0) 0 (car (each (lambda (i x) (+ 1 (deep x))) (list (- n 1))))))",
    "3000"
)]
#[case("scheme", "(length (each + (make-list 20000 1)))", "20000")]
#[case("fl", r#"let f = digits "4" in (f 2, f 3, nothing (), total 2 [1; 2])"#, "([4; 2], [4; 3], null, 6.0)")]
#[case("fl", "each (fun i -> fun x -> i + x) [10; 20]", "[10; 21]")]
fn a_host_function_is_a_procedure_like_any(
    #[case] stack: &str,
    #[case] program: &str,
    #[case] printed: &str,
    #[values(Engine::Fast, Engine::Literal)] engine: Engine,
) {
    let mut interpreter = interpreter(stack, engine);
    let value = interpreter.eval(program).unwrap();
    assert_eq!(interpreter.show(&value).unwrap(), printed);
}

#[rstest]
#[case(r#"(digits "1")"#, "`digits` takes 2 arguments, but got 1")]
#[case("(total)", "`total` takes at least 1 argument, but got 0")]
#[case(r#"(digits "1" 'a)"#, "argument 2 of `digits`: expected an integer, but got a")]
#[case("(total 1 256)", "argument 2 of `total`: expected an integer from 0 to 255, but got 256")]
#[case("(each list '(1))", "expected an integer, but got (0 1)")]
#[case(
    "(each (lambda (i x) (call/cc (lambda (c) (set! k c) 1))) '(1)) (k 2)",
    "a call from a host function cannot return twice"
)]
fn a_wrong_call_is_a_type_error_with_its_place(#[case] call: &str, #[case] message: &str) {
    let error = interpreter("scheme", Engine::Fast).eval(&format!("(define k #f)\n  {call}")).unwrap_err();
    assert_eq!((error.kind(), error.message(), error.place().unwrap().start()), (ErrorKind::Type, message, (2, 3)));
}

#[rstest]
fn values_go_there_and_back(#[values("scheme", "fl")] stack: &str) {
    let sent =
        (u128::MAX, i128::MIN, 0.5_f32, String::from("λ"), vec![Some('a'), None], Some(false), (vec![(1_u8,)], true));
    let mut interpreter = dobos::interpreter(stack).unwrap();
    interpreter.set("sent", sent.clone()).unwrap();
    assert_eq!(sent, interpreter.eval_as("sent").unwrap());
    assert_eq!(interpreter.eval_as::<(i64, i64)>("sent").unwrap_err().kind(), ErrorKind::Type);
}

#[test]
fn a_guest_procedure_is_called_in_its_own_way() {
    for (stack, text) in [("scheme", "-"), ("fl", "fun a -> fun b -> a - b")] {
        let mut interpreter = dobos::interpreter(stack).unwrap();
        let subtract = interpreter.eval(text).unwrap();
        assert_eq!(interpreter.call_as::<i32>(&subtract, (5, 3)).unwrap(), 2);
    }
}

#[test]
fn an_opaque_value_comes_back_as_it_went() {
    #[derive(Clone, Debug, PartialEq)]
    struct Ticket(u32);
    impl Opaque for Ticket {}

    let mut scheme = dobos::interpreter("scheme").unwrap();
    scheme.register("ticket", Ticket);
    scheme.register("same", |ticket: Rc<Ticket>| ticket);
    assert_eq!(scheme.eval_as::<Ticket>("(same (ticket 7))").unwrap(), Ticket(7));
    let shown = scheme.eval("(let ((t (ticket 1))) (list t (eq? t (same t)) (equal? t (ticket 1))))").unwrap();
    assert_eq!(shown.to_string(), "(#<Ticket> #t #f)");
    assert!(scheme.eval("(same 7)").unwrap_err().message().ends_with("expected a value of type Ticket, but got 7"));
}
