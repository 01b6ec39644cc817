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
    /// Show this call site to the present subscriber, which expects that about once, and not for each event.
    pub(super) fn ask(&'static self) -> Answer {
        let could_listen = Level::TRACE <= STATIC_MAX_LEVEL && Level::TRACE <= LevelFilter::current();
        let interest =
            could_listen.then(|| dispatcher::get_default(|subscriber| subscriber.register_callsite(&self.0)));
        Answer(interest.map(|interest| (self, interest)))
    }
}

/// What a subscriber has said about a [`Question`].
#[derive(Default)]
pub(super) struct Answer(Option<(&'static Question, Interest)>);

impl Answer {
    /// Whether it wants such events now.
    pub(super) fn is_yes(&self) -> bool {
        let Some((question, interest)) = &self.0 else { return false };
        let is_enabled = || dispatcher::get_default(|subscriber| subscriber.enabled(&question.0));
        interest.is_always() || interest.is_sometimes() && is_enabled()
    }
}

impl Callsite for Question {
    fn set_interest(&self, _: Interest) {}

    fn metadata(&self) -> &Metadata<'_> {
        &self.0
    }
}
