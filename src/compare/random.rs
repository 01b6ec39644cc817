//! Looking for a program on which the ways of a plan disagree.

use super::{Comparison, Plan};
use crate::{Error, RandomProgram, Result, Settings, Source};

/// What a [search](Plan::search) found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// How many programs ran.
    pub programs: u64,
    /// How many of them gave a value, in the plan's first way.
    pub values: u64,
    /// The first program on which the ways disagreed, shrunk.
    pub disagreement: Option<Comparison>,
}

impl Plan {
    /// Run up to `count` random programs of its first language. `progress` is told how many are done.
    pub fn search(&self, count: u64, seed: u64, settings: Settings, mut progress: impl FnMut(u64)) -> Result<Search> {
        let source = |program: &RandomProgram| Source::new("random", &program.to_string());
        let disagrees = |program: &RandomProgram| !self.outcomes(&source(program), settings).agrees();
        let mut search = Search::default();
        while search.programs < count && search.disagreement.is_none() {
            progress(search.programs);
            // Neighbouring seeds share no programs.
            let seed = seed.rotate_left(32) ^ search.programs;
            let program = self.ways.first().and_then(|way| way.language.random_program(seed));
            let mut program = program.ok_or_else(|| Error::language("no layer of this stack generates programs"))?;
            let comparison = self.outcomes(&source(&program), settings);
            search.programs += 1;
            search.values += u64::from(comparison.runs[0].outcome.result.is_ok());
            if !comparison.agrees() {
                while let Some(smaller) = program.shrunk().into_iter().find(disagrees) {
                    program = smaller;
                }
                search.disagreement = Some(self.run(&source(&program), settings));
            }
        }
        Ok(search)
    }
}
