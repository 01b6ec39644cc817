//! Does the order matter here? Running a program under every order of its language's transformers.
//!
//! ```
//! use dobos::{Catalog, Program, Settings, Source, orders};
//!
//! let text = "(let ((b (box 0))) (try (begin (set-box! b 10) (error 1)) (catch _ (unbox b))))";
//! let program = Program::new(Catalog::default().language("env+heap+signal")?, Source::new("example", text));
//! let groups = orders::groups(&program, Settings::default(), |_done, _of| {});
//! assert_eq!((groups[0].outcome.result.clone()?.as_str(), groups[0].when.as_str()), ("10", "heap is before signal"));
//! assert_eq!((groups[1].outcome.result.clone()?.as_str(), groups[1].when.as_str()), ("0", "heap is after signal"));
//! # Ok::<(), dobos::Error>(())
//! ```

mod condition;

use crate::{Outcome, Program, Settings, Shortcut, Stack};
use itertools::Itertools;

/// The orders that give one result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// The stacks.
    pub stacks: Vec<Stack>,
    /// The smallest condition that sets them apart, such as `heap is before signal`; or `always`.
    pub when: String,
    /// What the first of them gave.
    pub outcome: Outcome,
}

/// The results of `program` under every order, that of its own order first. An order that refuses it gives that error.
///
/// `progress` is told how many orders are done, and of how many. Set the fuel in `settings`: some order may diverge.
/// Whatever the program has been granted, it changes no file.
pub fn groups(program: &Program, settings: Settings, mut progress: impl FnMut(u64, u64)) -> Vec<Group> {
    let transformers = program.language().transformers();
    let total = (1..=transformers.len() as u64).fold(1, u64::saturating_mul);
    let powers = program.powers().clone().rehearsing();
    let (mut groups, mut orders) = (Vec::<Group>::new(), Vec::new());
    for order in transformers.iter().map(|(layer, _)| *layer).permutations(transformers.len()) {
        progress(orders.len() as u64, total);
        let stack = program.language().stack().reordered(&order);
        let run = |language| Program::new(language, program.source().clone()).granted(powers.clone()).run(settings);
        let outcome = stack.build().map_or_else(Outcome::from, run);
        let is_same =
            |group: &Group| group.outcome.agrees_with(&outcome) || group.outcome.ran_out() && outcome.ran_out();
        let index = groups.iter().position(is_same).unwrap_or_else(|| {
            groups.push(Group { stacks: Vec::new(), when: String::new(), outcome });
            groups.len() - 1
        });
        groups[index].stacks.push(stack);
        orders.push((order, index));
    }

    // One says where the state stands against the jump, not the other way round.
    let states = program.language().states();
    let rank = |layer: &str, shortcut| match shortcut {
        _ if states.contains(&layer) => 0,
        None => 1,
        Some(Shortcut::Continuation) => 2,
        Some(Shortcut::Error) => 3,
        Some(_) => 4,
    };
    let names =
        transformers.iter().map(|(layer, it)| (rank(layer, it.shortcut()), *layer)).sorted().map(|(_, layer)| layer);
    let facts = condition::Facts::new(&names.collect_vec(), orders.iter().map(|(order, _)| &order[..]));
    for (index, group) in groups.iter_mut().enumerate() {
        group.when = facts.smallest(&orders.iter().positions(|(_, of)| *of == index).collect_vec());
    }
    groups
}
