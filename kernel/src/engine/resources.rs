//! Fuel, memory and the machine stack. All are looked at when a slice of fuel runs out.

use super::{Cx, Suspended};
use crate::memory::live;
use crate::{Error, ErrorKind, Limits};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const FUEL_SLICE: u64 = 1024;
/// How much machine stack direct execution may use before it moves to the heap.
const STACK_BUDGET: usize = 192 << 10;
const LEAST_GROWTH: usize = 4 << 20;

/// Stops an interpreter from another thread or a signal handler; see [`Interpreter::interrupt`](crate::Interpreter::interrupt).
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// End the present evaluation soon, with an error of kind [`ErrorKind::Interrupt`].
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been requested, and the interpreter has not noticed yet. An input that waits should then give
    /// [`Interrupted`](std::io::ErrorKind::Interrupted).
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Default)]
pub(super) struct Resources {
    /// The fuel of all slices so far.
    issued: u64,
    /// The thread's count of bytes if this interpreter held none.
    baseline: isize,
    /// What it held when it last stopped.
    held: isize,
    /// The thread's count at which to collect cycles.
    collect_at: isize,
    /// The same, less the baseline.
    allowance: usize,
    interrupt: Interrupt,
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

impl Cx {
    /// Start to count what is allocated as this interpreter's, with full fuel.
    pub(crate) fn open_accounts(&mut self) {
        let resources = &mut self.resources;
        resources.baseline = live().wrapping_sub(resources.held);
        resources.allowance = resources.allowance.max(LEAST_GROWTH).min(self.settings.limits.memory);
        resources.collect_at = resources.baseline.saturating_add_unsigned(resources.allowance);
        resources.interrupt.0.store(false, Ordering::Relaxed);
        (resources.issued, self.fuel) = (0, 0);
    }

    /// Count `bytes` that were allocated before the accounts were opened, and will be freed while they are.
    pub(crate) fn adopt(&mut self, bytes: usize) {
        self.resources.baseline = self.resources.baseline.wrapping_sub_unsigned(bytes);
        self.resources.collect_at = self.resources.collect_at.saturating_sub_unsigned(bytes);
    }

    pub(crate) fn close_accounts(&mut self) {
        self.resources.held = self.memory() as isize;
    }

    /// Count what `work` allocates and frees between two evaluations.
    pub(crate) fn accounting<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.resources.baseline = live().wrapping_sub(self.resources.held);
        let done = work(self);
        self.close_accounts();
        done
    }

    pub(crate) fn mark_machine_stack(&mut self) {
        self.floor = stack_address().saturating_sub(STACK_BUDGET);
    }

    #[inline(always)]
    pub(crate) fn is_deep(&self) -> bool {
        stack_address() < self.floor
    }

    pub(crate) fn interrupt(&self) -> Interrupt {
        self.resources.interrupt.clone()
    }

    pub(crate) fn steps(&self) -> u64 {
        self.resources.issued - self.fuel.max(0).unsigned_abs()
    }

    pub(crate) fn memory_held(&self) -> usize {
        self.resources.held.unsigned_abs()
    }

    fn memory(&self) -> usize {
        live().wrapping_sub(self.resources.baseline).max(0).unsigned_abs()
    }

    /// The limits of this run.
    pub fn limits(&self) -> &Limits {
        &self.settings.limits
    }

    /// Spend one unit of fuel. A clause that loops does this at each turn.
    #[inline(always)]
    pub fn tick(&mut self) -> Result<(), Suspended> {
        self.fuel -= 1;
        if self.fuel < 0 { self.refuel() } else { Ok(()) }
    }

    #[cold]
    pub(super) fn refuel(&mut self) -> Result<(), Suspended> {
        self.next_slice().or_else(|error| self.past_limit(error))
    }

    /// Spend `turns` units of fuel, before a piece of work that takes about as long as so many calls. It also looks
    /// for an [`Interrupt`], so do long work in pieces.
    #[inline]
    pub fn spend(&mut self, turns: usize) -> Result<(), Suspended> {
        match i64::try_from(turns) {
            Ok(turns) if turns <= self.fuel => {
                self.fuel -= turns;
                Ok(())
            }
            _ => self.draw(turns as u64).or_else(|error| self.past_limit(error)),
        }
    }

    /// [`Cx::spend`] for the parser, where nothing can be raised and one turn may be long.
    pub(crate) fn spend_on_text(&mut self, turns: usize) -> Result<(), Error> {
        self.draw(turns as u64)
    }

    fn next_slice(&mut self) -> Result<(), Error> {
        self.fuel = 0;
        self.draw(1)
    }

    /// Take `turns` from all the fuel that is left, start a new slice, and look at the other limits.
    #[cold]
    fn draw(&mut self, turns: u64) -> Result<(), Error> {
        let (spent, allowed) = (self.steps().saturating_add(turns), self.limits().fuel.unwrap_or(u64::MAX));
        let slice = allowed.saturating_sub(spent).min(FUEL_SLICE);
        (self.resources.issued, self.fuel) = (spent.min(allowed) + slice, slice as i64);
        if spent > allowed {
            return Err(self.limits().out_of_fuel());
        }
        self.look_for_interrupt()?;
        self.make_room(0)
    }

    pub(crate) fn look_for_interrupt(&self) -> Result<(), Error> {
        if self.resources.interrupt.is_requested() {
            self.resources.interrupt.0.store(false, Ordering::Relaxed);
            return Err(Error::new(ErrorKind::Interrupt, "interrupted"));
        }
        Ok(())
    }

    /// Make sure that `bytes` more fit the memory limit. Call it before making anything whose size the program chose.
    #[inline(always)]
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Suspended> {
        self.make_room(bytes).or_else(|error| self.past_limit(error))
    }

    #[cold]
    #[inline(never)]
    fn past_limit(&mut self, error: Error) -> Result<(), Suspended> {
        self.raise(error.into())
    }

    #[inline]
    pub(crate) fn make_room(&mut self, bytes: usize) -> Result<(), Error> {
        if live().saturating_add_unsigned(bytes) > self.resources.collect_at { self.reclaim(bytes) } else { Ok(()) }
    }

    #[cold]
    fn reclaim(&mut self, bytes: usize) -> Result<(), Error> {
        self.collect_cycles();
        let (needed, limit) = (self.memory().saturating_add(bytes), self.limits().memory);
        if needed > limit {
            return Err(self.limits().out_of_memory());
        }
        // Doubling keeps the cost of collecting in step with that of allocating, and so does a least step near the limit.
        let doubled = needed.saturating_add(needed.max(LEAST_GROWTH));
        self.resources.allowance = doubled.min(limit.max(needed.saturating_add(limit / 16)));
        self.resources.collect_at = self.resources.baseline.saturating_add_unsigned(self.resources.allowance);
        Ok(())
    }
}
