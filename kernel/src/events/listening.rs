//! Asking this thread's `tracing` subscriber whether it wants events.
//!
//! `tracing::enabled!` will not do. While a process has one subscriber, the first thread to ask answers for all, so a
//! thread with none would silence a thread that has one.

use tracing::level_filters::{LevelFilter, STATIC_MAX_LEVEL};
use tracing_core::{Callsite, Interest, Kind, Level, Metadata, dispatcher, metadata};

/// The `tracing` target of every event, at level `TRACE`.
///
/// The fields are `seq`, `layer`, `op`, `detail`, `line`, `column`, `end_line`, `end_column`, `depth` and `lifted`
/// (names with commas between). Some have `back_to`, the last event before the point that a jump leads to, and
/// `changes`, a line for each location written: its name, a tab and its value.
pub const EVENT_TARGET: &str = "dobos::event";

/// While this target is enabled too, events have a field `scope`: the environment, in the format of `changes`.
pub const SCOPE_TARGET: &str = "dobos::scope";

/// A call site whose answer is never cached.
pub(super) struct Question(Metadata<'static>);

macro_rules! question {
    ($name:ident, $target:expr) => {
        pub(super) static $name: Question = Question(metadata! {
            name: "enabled",
            target: $target,
            level: Level::TRACE,
            fields: &[],
            callsite: &$name,
            kind: Kind::HINT,
        });
    };
}

question!(EVENTS, EVENT_TARGET);
question!(SCOPES, SCOPE_TARGET);

impl Question {
    pub(super) fn are_wanted(&'static self) -> bool {
        Level::TRACE <= STATIC_MAX_LEVEL
            && Level::TRACE <= LevelFilter::current()
            && dispatcher::get_default(|subscriber| {
                let interest = subscriber.register_callsite(&self.0);
                interest.is_always() || interest.is_sometimes() && subscriber.enabled(&self.0)
            })
    }
}

impl Callsite for Question {
    fn set_interest(&self, _: Interest) {}

    fn metadata(&self) -> &Metadata<'_> {
        &self.0
    }
}
