//! No procedure of Scheme's panics or passes the limits, whatever it is given.

use dobos::{ErrorKind, Value};

const AWKWARD: &str = r#"(list 0 1 -1 3 255 -9223372036854775808 9223372036854775807 (expt 7 40) -5/2 0.0 -2.5 1e300 +inf.0
    +nan.0 #f #\λ 'name "" (string #\a #\λ) '() (list 1 2) '(1 . 2) '#0=((1) . #0#) (vector #\a 2 3) (bytevector 1 200 3)
    list (lambda (x) x) (open-input-string "λ (") (open-output-string) (open-input-bytevector (bytevector 1))
    (open-output-bytevector) (values))"#;

#[test]
fn each_gives_a_value_or_an_error() {
    let mut scheme = dobos::interpreter("scheme").unwrap();
    let mut limits = scheme.limits();
    (limits.fuel, limits.memory, limits.nesting) = (Some(300), 8 << 20, 100);
    scheme.set_limits(limits);
    for name in scheme.language().words().into_iter().chain(scheme.names()) {
        let procedure = match scheme.eval(&name) {
            Err(keyword) if keyword.kind() == ErrorKind::Syntax => continue,
            value => value.unwrap(),
        };
        let pool = scheme.eval(AWKWARD).unwrap().to_vec().unwrap();
        for count in (0..=5).filter(|&count| procedure.arity().is_none_or(|arity| arity.allows(count))) {
            // Every single value and every pair, and as many of the longer lists, spread by a large prime.
            for turn in 0..pool.len().pow(count.min(2) as u32) {
                let pick = |place| pool[turn * 1_000_003 / pool.len().pow(place) % pool.len()].clone();
                let arguments: Vec<Value> = (0..count as u32).map(pick).collect();
                if let Err(error) = scheme.call(&procedure, &arguments) {
                    assert_ne!(error.kind(), ErrorKind::Language, "({name} {arguments:?}): {error}");
                }
                scheme.take_output();
            }
        }
    }
}
