//! An embedder's own subscriber. There is one test, since `tracing` keeps its answers for the whole process.

use dobos::{Catalog, EVENT_TARGET, Interpreter};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use tracing::subscriber::Interest;
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

#[derive(Clone, Default)]
struct Counter(Arc<AtomicUsize>);

/// How often any subscriber has been shown a call site.
static REGISTERED: AtomicUsize = AtomicUsize::new(0);

impl<S: Subscriber> Layer<S> for Counter {
    fn register_callsite(&self, _: &'static Metadata<'static>) -> Interest {
        REGISTERED.fetch_add(1, Ordering::Relaxed);
        Interest::sometimes()
    }

    fn on_event(&self, _: &Event<'_>, _: Context<'_, S>) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

fn make_and_read_a_box() {
    let language = Catalog::default().language("heap").unwrap();
    Interpreter::new(&language).unwrap().eval("(unbox (box 1))").unwrap();
}

fn events_heard(target: &str, work: impl FnOnce()) -> usize {
    let counter = Counter::default();
    let layer = counter.clone().with_filter(Targets::new().with_target(target, Level::TRACE));
    tracing::subscriber::with_default(tracing_subscriber::registry().with(layer), work);
    counter.0.load(Ordering::Relaxed)
}

#[test]
fn a_subscriber_hears_its_own_thread_whichever_thread_ran_first() {
    let after_another_thread = || {
        std::thread::spawn(make_and_read_a_box).join().unwrap();
        make_and_read_a_box();
    };
    assert_eq!(events_heard(EVENT_TARGET, after_another_thread), 2);
    assert_eq!(events_heard("something::else", after_another_thread), 0);
    assert_eq!(events_heard(EVENT_TARGET, after_another_thread), 2);

    let many_boxes = || _ = dobos::interpreter("heap").unwrap().eval(&"(box 1)".repeat(500));
    assert_eq!(events_heard(EVENT_TARGET, many_boxes), 500);
    assert!(REGISTERED.load(Ordering::Relaxed) < 50, "a call site is not shown again for each event");
}
