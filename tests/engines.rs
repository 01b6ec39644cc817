//! The fast engine gives what the literal one does, on random programs under random orders.

use dobos::{Catalog, Engine, Program, Settings, Source, trace};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};

/// Some of the layers with transformers, and the others, in any order and with any options.
fn stacks() -> impl Strategy<Value = String> {
    let effects = subsequence(vec!["signal", "store", "heap", "continuations", "nondet"], 1..=5);
    let layers = effects.prop_map(|effects| [effects, vec!["env", "functions", "data", "modules"]].concat());
    let options = select(vec!["", "", "", "notation=infix", "calls=name", "calls=need", "scope=dynamic"]);
    (layers.prop_shuffle(), options).prop_map(|(layers, option)| format!("{} {option}", layers.join("+")))
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_engines_agree_and_tracing_changes_nothing(stack in stacks(), seeds: [u64; 5]) {
        let language = Catalog::default().language(&stack).unwrap();
        for seed in seeds {
            let text = language.random_program(seed).unwrap().to_string();
            let (program, mut settings) = (Program::new(language.clone(), Source::new("random", &text)), Settings::default());
            settings.limits.fuel = Some(2000);
            let (fast, traced) = (program.run(settings), trace::events(&program, settings).1);
            settings.traceable = true;
            let unheard = program.run(settings);
            (settings.engine, settings.traceable) = (Engine::Literal, false);
            let literal = program.run(settings);
            for other in [fast, traced, unheard].iter().filter(|other| !other.ran_out() && !literal.ran_out()) {
                prop_assert!(other.agrees_with(&literal), "{text}\n{other:?}\n{literal:?}");
            }
        }
    }
}
