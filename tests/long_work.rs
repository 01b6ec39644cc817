//! Work that grows with an operand spends fuel, hears an interrupt, and keeps to the size of a number.

use dobos::{ErrorKind, Interpreter, Limit, Value};
use rstest::rstest;

const OPERANDS: &str = r"
    (define n (expt 3 60000)) (define m (+ (expt 7 17000) 2)) (define q (/ n m)) (define digits (number->string n))
    (define xs (make-list 70000 '(1))) (define v (make-vector 70000 #\a)) (define s (make-string 70000 #\a))
    (define w (vector-copy v))
    (define t (string-copy s)) (define b (make-bytevector 70000 97))";

/// One of each kind of work on the `OPERANDS`.
const LONG: &str = r##"(expt 3 10000000); (expt 2/3 100000); (* n n); (square n); (/ n m); (quotient n m); (modulo n m)
    (gcd n m); (lcm n m); (+ q (/ q)); (* q q); (< q q); (max q q); (round q); (rationalize q 0); (sqrt n)
    (exact-integer-sqrt n); (number->string n); (number->string q 7); (string->number digits); (string->number "#e1e99999")
    (make-list 70000); (length xs); (list? xs); (reverse xs); (append xs xs); (list-copy xs); (memq 0 xs); (assv 0 xs)
    (apply list xs); (list->vector xs); (make-vector 70000); (vector-copy v); (vector-append v v); (vector->list v)
    (vector-fill! v #\a); (vector-copy! v 0 v); (vector->string v); (make-string 70000); (string-append s s)
    (substring s 0 70000); (string=? s t); (string-ci<? s t); (string-upcase s); (string-downcase s); (string-foldcase s)
    (string->symbol s); (string->list s); (string->utf8 s); (utf8->string b); (make-bytevector 70000); (bytevector-copy b)
    (open-input-string s); (open-input-bytevector b); (write-string s); (eval (list 'quote xs))
    (display n); (print q); (write xs); (print s); (display (list n)); (equal? s t); (equal? v w); (member v (list w))"##;

fn long_programs() -> impl Iterator<Item = &'static str> {
    LONG.split([';', '\n']).map(str::trim)
}

fn scheme() -> Interpreter {
    let mut scheme = dobos::interpreter("scheme").unwrap();
    let interrupt = scheme.interrupt();
    scheme.define_function("interrupt!", 0, move |_| {
        interrupt.request();
        Ok(Value::VOID)
    });
    scheme
}

#[test]
fn long_work_runs_out_of_fuel() {
    let mut scheme = scheme();
    scheme.eval(OPERANDS).unwrap();
    scheme.set_fuel(20);
    for program in long_programs() {
        assert_eq!(scheme.eval(program).err().and_then(|error| error.limit()), Some(Limit::Fuel), "{program}");
    }
}

#[rstest]
#[case("(expt 3 10000000)")]
#[case("(make-vector 2000000)")]
#[case("(make-list 2000000)")]
#[case("(string->number \"#e1e4000000\")")]
#[case("(eval '(begin (define-syntax s (syntax-rules () ((_ x ...) (s x ... x ...)))) (s 1)))")]
fn long_work_hears_an_interrupt(#[case] program: &str) {
    let mut scheme = scheme();
    assert_eq!(scheme.eval(&format!("(begin (interrupt!) {program} 0)")).unwrap_err().kind(), ErrorKind::Interrupt);
}

#[test]
fn an_expansion_that_doubles_runs_out_of_fuel_before_memory() {
    let mut scheme = scheme();
    let mut limits = scheme.limits();
    (limits.fuel, limits.memory) = (Some(100), 64 << 20);
    scheme.set_limits(limits);
    let error = scheme.eval("(define-syntax s (syntax-rules () ((_ x ...) (s x ... x ...)))) (s 1)").unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Fuel));
}

#[test]
fn long_division_spends_fuel_outside_scheme() {
    let mut lisp = dobos::interpreter("basic+env+functions+signal").unwrap();
    lisp.eval(&format!("(define n {0}{0}) (define m {0}) (define q {0}/2)", "7".repeat(30_000))).unwrap();
    lisp.set_fuel(20);
    for program in ["(quotient n m)", "(remainder n m)", "(* q q)"] {
        assert_eq!(lisp.eval(program).unwrap_err().limit(), Some(Limit::Fuel), "{program}");
    }
}

/// Gives each of its lines in turn. At an empty one, Ctrl-C is pressed.
struct Typist(std::vec::IntoIter<&'static str>, dobos::Interrupt);

impl std::io::Read for Typist {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let Self(lines, interrupt) = self;
        match lines.next() {
            Some("") => {
                interrupt.request();
                Err(std::io::ErrorKind::Interrupted.into())
            }
            line => line.unwrap_or_default().as_bytes().read(buffer),
        }
    }
}

#[test]
fn an_interrupt_drops_a_half_typed_datum() {
    let mut scheme = scheme();
    let typist = Typist(vec!["(half\n", "", "whole\n"].into_iter(), scheme.interrupt());
    scheme.set_input(std::io::BufReader::new(typist));
    assert_eq!(scheme.eval("(read)").unwrap_err().kind(), ErrorKind::Interrupt);
    assert_eq!(scheme.eval("(read)").unwrap().to_string(), "whole");
}

#[test]
fn small_operands_cost_no_fuel() {
    let mut scheme = scheme();
    let small = OPERANDS.replace("60000", "1000").replace("17000", "300").replace("70000", "1000");
    scheme.eval(&small).unwrap();
    scheme.set_fuel(1);
    let programs =
        "(* n n) (/ n m) (gcd n m) (sqrt n) (number->string n) (string->number digits) (length xs) (reverse xs)
        (memq 0 xs) (list->vector xs) (vector-copy v) (string-upcase s) (string=? s t) (utf8->string b)";
    scheme.eval(programs).unwrap();
}

/// With so little memory a number may have 2,097,152 bits, and the bits of one more byte.
#[rstest]
#[case("(expt 2 2097151)", true)]
#[case("(expt 2 2097160)", false)]
#[case("(expt 3 1323200)", false)]
#[case("(expt 2/3 900000)", false)]
#[case("(expt -1 (expt 10 30))", true)]
#[case("(expt 2 (expt 10 30))", false)]
#[case("(lcm (expt 2 2097151) 99999)", false)]
#[case("(/ (expt 2 2097151) 99999)", false)]
#[case("(string->number (make-string 640000 #\\9))", false)]
fn no_number_passes_the_cap(#[case] program: &str, #[case] fits: bool) {
    let mut scheme = scheme();
    let mut limits = scheme.limits();
    limits.memory = 64 << 20;
    scheme.set_limits(limits);
    let passed = scheme.eval(program).err().map(|error| error.limit());
    assert_eq!(passed, if fits { None } else { Some(Some(Limit::Memory)) });
}
