//! Fuel for work that grows with an operand: one turn for each whole 1,024 items, so that small operands cost none.

use dobos_kernel::{Cx, Parser, Suspended};

pub(crate) const ITEMS_PER_TURN: usize = 1024;

/// So many items take a moment. Work on more is done in pieces, between which an interrupt is heard.
pub(crate) const ITEMS_AT_ONCE: usize = 1 << 16;

/// Spend the fuel for `items`, before they are worked on in one piece.
#[inline]
pub(crate) fn spend_on(cx: &mut Cx, items: usize) -> Result<(), Suspended> {
    if items < ITEMS_PER_TURN { Ok(()) } else { cx.spend(items / ITEMS_PER_TURN) }
}

/// Counts the items of one piece of work, and spends fuel as it goes.
#[derive(Default)]
pub(crate) struct Pace {
    unpaid: usize,
}

impl Pace {
    /// Before one more item.
    #[inline]
    pub(crate) fn step(&mut self, cx: &mut Cx) -> Result<(), Suspended> {
        self.steps(cx, 1)
    }

    #[inline]
    pub(crate) fn steps(&mut self, cx: &mut Cx, items: usize) -> Result<(), Suspended> {
        match self.turns_for(items) {
            0 => Ok(()),
            turns => cx.spend(turns),
        }
    }

    /// The same while the program is parsed.
    #[inline]
    pub(crate) fn parsing(&mut self, p: &mut Parser<'_>, items: usize) -> dobos_kernel::Result<()> {
        match self.turns_for(items) {
            0 => Ok(()),
            turns => p.spend(turns),
        }
    }

    #[inline]
    fn turns_for(&mut self, items: usize) -> usize {
        let total = self.unpaid + items;
        self.unpaid = total % ITEMS_PER_TURN;
        total / ITEMS_PER_TURN
    }
}

/// What `consume` makes of `items`, which spend fuel as they are taken. Past a limit they end early, and what was made
/// of them is dropped.
#[inline]
pub(crate) fn paced<I: Iterator, T>(
    cx: &mut Cx,
    items: I,
    consume: impl FnOnce(&mut Paced<'_, I>) -> T,
) -> Result<T, Suspended> {
    let mut items = Paced { cx, items, pace: Pace::default(), outcome: Ok(()) };
    let made = consume(&mut items);
    items.outcome?;
    Ok(made)
}

pub(crate) struct Paced<'a, I> {
    cx: &'a mut Cx,
    items: I,
    pace: Pace,
    outcome: Result<(), Suspended>,
}

impl<I: Iterator> Iterator for Paced<'_, I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        if self.outcome.is_err() {
            return None;
        }
        let item = self.items.next()?;
        self.outcome = self.pace.step(self.cx);
        Some(item)
    }

    /// As if no limit will be passed, so that what collects them makes room once.
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.items.size_hint()
    }
}
