//! Who pays for long arithmetic. Its work is counted in steps, each about one operation on a 64-bit word.

use dobos_kernel::{Cx, Printer, Suspended};

pub(super) const STEPS_PER_TURN: u64 = 4096;

pub(crate) trait Meter {
    /// Why the work was not allowed.
    type Stop;

    /// Before a piece of work that takes `steps`.
    fn pay(&mut self, steps: u64) -> Result<(), Self::Stop>;

    /// Before a number of `bits` is made.
    fn allow(&mut self, bits: u64) -> Result<(), Self::Stop>;
}

impl Meter for Cx {
    type Stop = Suspended;

    #[inline]
    fn pay(&mut self, steps: u64) -> Result<(), Suspended> {
        match steps / STEPS_PER_TURN {
            0 => Ok(()),
            turns => self.spend(usize::try_from(turns).unwrap_or(usize::MAX)),
        }
    }

    fn allow(&mut self, bits: u64) -> Result<(), Suspended> {
        super::size::check_bits(bits, self.limits()).or_else(|error| self.report(error))?;
        self.reserve((bits / 8) as usize)
    }
}

/// The number exists already, so only the time is in question.
impl Meter for Printer {
    type Stop = Exhausted;

    fn pay(&mut self, steps: u64) -> Result<(), Exhausted> {
        self.spend(usize::try_from(steps / STEPS_PER_TURN).unwrap_or(usize::MAX)).ok_or(Exhausted)
    }

    fn allow(&mut self, _: u64) -> Result<(), Exhausted> {
        Ok(())
    }
}

/// For a reader, which has no fuel: work in step with the length of the word, so that `#e1e999999999` is no numeral.
pub(super) struct Budget {
    steps: u64,
    bits: u64,
}

pub(crate) struct Exhausted;

impl Budget {
    pub(super) fn for_word(word: &str) -> Self {
        let length = word.len() as u64;
        Self { steps: (1 << 22) + length * length.isqrt().max(1024) * 8, bits: (length * 6).max(1 << 24) }
    }
}

impl Meter for Budget {
    type Stop = Exhausted;

    fn pay(&mut self, steps: u64) -> Result<(), Exhausted> {
        self.steps = self.steps.checked_sub(steps).ok_or(Exhausted)?;
        Ok(())
    }

    fn allow(&mut self, bits: u64) -> Result<(), Exhausted> {
        if bits > self.bits { Err(Exhausted) } else { Ok(()) }
    }
}

/// For work that nothing can stop.
pub(crate) struct Free;

impl Meter for Free {
    type Stop = std::convert::Infallible;

    fn pay(&mut self, _: u64) -> Result<(), Self::Stop> {
        Ok(())
    }

    fn allow(&mut self, _: u64) -> Result<(), Self::Stop> {
        Ok(())
    }
}
