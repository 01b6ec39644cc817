//! Dead locations leave a store that rolls back, whatever jumps there were.

mod common;

use dobos::Settings;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// `try` needs `continuations` before `signal`. The stores stand anywhere.
fn orders() -> impl Strategy<Value = String> {
    let order = Just(vec!["JUMP", "JUMP", "store", "heap"]).prop_shuffle();
    order.prop_map(|order| order.join("+").replacen("JUMP", "continuations", 1).replace("JUMP", "signal"))
}

/// Each writes a new box or variable around a jump. `REST` stands for more of them.
const TURNS: [&str; 7] = [
    "(let ((b (box i))) (set-box! b 0) (try (begin REST (error b)) (catch _ 0)))",
    "(let ((b (box i))) (try (begin (set-box! b b) REST (error b)) (catch e (set-box! e 1))))",
    "(let ((b (box i))) (set-box! b 0) (letcc k (begin REST (throw k (list b)))))",
    "(let ((x i)) (set! x 0) (try (begin REST (error (list x))) (catch _ (set! x 1))))",
    "(let ((x i)) (set! x (lambda () x)) (letcc k (begin REST (throw k (list x)))))",
    "(let ((b (box i))) (set-box! b 0) (let ((k (letcc k k))) (if (equal? k 0) REST (throw k (car (list 0 b))))))",
    "(let ((b (box i))) (set-box! b 0) (try REST (catch _ 0)))",
];

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 8, ..Config::default() })]

    #[test]
    fn a_loop_of_jumps_runs_in_flat_memory(order in orders(), turns in prop::collection::vec(select(&TURNS[..]), 1..3)) {
        let turn = turns.iter().fold("0".to_owned(), |rest, turn| turn.replace("REST", &rest));
        let text = format!("(let loop ((i 4000)) (if (= i 0) 'done (begin {turn} (loop (- i 1)))))");
        let mut settings = Settings::default();
        settings.limits.memory = 256 << 10;
        let outcome = common::program(&format!("env+functions+data+{order}"), &text).run(settings);
        prop_assert_eq!(outcome.to_string(), "done");
    }
}

#[test]
fn a_continuation_that_is_kept_holds_no_dead_locations() {
    let text = "(define (churn i) (if (= i 0) 0 (let ((b (box i))) (set-box! b 0) (letcc k (churn (- i 1))))))
                (let loop ((n 60) (kept '())) (if (= n 0) 'done (begin (churn 100) (loop (- n 1) (cons (letcc k k) kept)))))";
    let mut settings = Settings::default();
    settings.limits.memory = 512 << 10;
    assert_eq!(common::program("env+functions+data+continuations+heap", text).run(settings).to_string(), "done");
}
