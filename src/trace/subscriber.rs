//! Hearing a run's events as any `tracing` subscriber would.

use super::Event;
use crate::{EVENT_TARGET, SCOPE_TARGET};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use tracing::subscriber::Interest;
use tracing::{Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

pub(super) trait Listener: Send + 'static {
    /// Take one event, and say whether more are wanted.
    fn hear(&mut self, event: Event) -> bool;

    fn wants_scopes(&self) -> bool {
        false
    }
}

impl Listener for Vec<Event> {
    fn hear(&mut self, event: Event) -> bool {
        self.push(event);
        true
    }
}

struct Forward<L> {
    listener: Arc<Mutex<Option<L>>>,
    is_listening: AtomicBool,
    wants_scopes: bool,
}

/// Do `work` on this thread while `listener` listens.
pub(super) fn listen<L: Listener, T>(listener: L, work: impl FnOnce() -> T) -> (T, L) {
    let (wants_scopes, listener) = (listener.wants_scopes(), Arc::new(Mutex::new(Some(listener))));
    let forward = Forward { listener: listener.clone(), is_listening: AtomicBool::new(true), wants_scopes };
    let done = tracing::subscriber::with_default(tracing_subscriber::registry().with(forward), work);
    let listener = listener.lock().unwrap_or_else(PoisonError::into_inner).take();
    (done, listener.expect("only this function takes the listener"))
}

impl<S: Subscriber, L: Listener> Layer<S> for Forward<L> {
    fn register_callsite(&self, _: &'static Metadata<'static>) -> Interest {
        Interest::sometimes()
    }

    fn enabled(&self, metadata: &Metadata<'_>, _: Context<'_, S>) -> bool {
        self.is_listening.load(Ordering::Relaxed)
            && (metadata.target() == EVENT_TARGET || self.wants_scopes && metadata.target() == SCOPE_TARGET)
    }

    fn on_event(&self, event: &tracing::Event<'_>, _: Context<'_, S>) {
        if let Some(listener) = &mut *self.listener.lock().unwrap_or_else(PoisonError::into_inner) {
            self.is_listening.store(listener.hear(Event::read(event)), Ordering::Relaxed);
        }
    }
}
