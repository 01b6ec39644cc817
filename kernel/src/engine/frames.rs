//! Pending work, once it has left the machine stack.

use super::control::{Checkpoint, Continuation};
use super::delimited::Clause;
use super::marks::{Catch, Mark};
use super::operation::Performance;
use super::{Comp, Cx, Exit};
use crate::memory::{Allocation, release, release_in_place};
use crate::{Trace, Tracer, Value};
use smallvec::SmallVec;
use std::mem::take;
use std::rc::Rc;

trait Resume: Trace {
    fn resume(&self, cx: &mut Cx, value: Value) -> Comp;
}

struct Then<K, F>(K, F);

impl<K: Trace, F: 'static> Trace for Then<K, F> {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

impl<K: Trace, F: Fn(&mut Cx, &K, Value) -> Comp + 'static> Resume for Then<K, F> {
    fn resume(&self, cx: &mut Cx, value: Value) -> Comp {
        let result = self.1(cx, &self.0, value);
        cx.clause_gave(result, None)
    }
}

/// One bind that waits, and the stretch of the stack that it needs.
pub(crate) struct Frame {
    base: u32,
    height: u32,
    work: Box<dyn Resume>,
}

impl Frame {
    #[inline]
    pub(super) fn new<K: Trace>(
        base: usize,
        height: usize,
        kept: K,
        then: impl Fn(&mut Cx, &K, Value) -> Comp + 'static,
    ) -> Self {
        Self { base: base as u32, height: height as u32, work: Box::new(Then(kept, then)) }
    }
}

/// What the unwinding leaves behind.
pub(super) enum Pending {
    Frame(Frame),
    /// A `catch` around all that came before.
    Handler(Frame, Box<Checkpoint>),
    /// A `callcc` around all that came before.
    Capture(Rc<Continuation>),
    /// A `reset` or a `handle` around all that came before.
    Delimiter(Rc<Performance>),
    /// All that came before belongs outside the clause's delimiter.
    Clause(Clause),
}

/// A run of frames, outermost first, with the values that they need. By associativity it is one bind.
pub(super) struct Segment {
    values: SmallVec<[Value; 6]>,
    frames: SmallVec<[Frame; 2]>,
    next: Rest,
    counted: Allocation,
}

/// The rest of a computation: so many frames of a segment, and then its `next`. Many may share one.
#[derive(Clone, Default)]
pub(crate) struct Rest {
    segment: Option<Rc<Segment>>,
    frames: usize,
}

impl Rest {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.segment.is_none()
    }
}

/// Waiting work in the order of its nesting.
pub(super) enum Piece {
    Frames(Rest),
    Mark(Mark),
    Capture(Rc<Continuation>),
    Clause(Clause),
}

impl Drop for Segment {
    fn drop(&mut self) {
        let emptied = release_in_place(|| {
            while let Some(value) = self.values.pop() {
                value.discard();
            }
            while self.frames.pop().is_some() {}
            self.next.segment = None;
        });
        if !emptied {
            release((take(&mut self.values), take(&mut self.frames), take(&mut self.next)));
        }
    }
}

impl Trace for Segment {
    fn trace(&self, tracer: &mut Tracer) {
        self.values.as_slice().trace(tracer);
        for frame in &self.frames {
            frame.work.trace(tracer);
        }
        self.next.trace(tracer);
    }
}

impl Trace for Rest {
    fn trace(&self, tracer: &mut Tracer) {
        self.segment.trace(tracer);
    }
}

impl Cx {
    /// Take the outermost piece of what was unwound. A segment is put in front of `next`.
    #[inline(always)]
    pub(super) fn cut(&mut self, next: &mut Rest) -> Option<Piece> {
        Some(match self.unwound.pop()? {
            Pending::Frame(first) => {
                let more = self.unwound.iter().rev().take_while(|pending| matches!(pending, Pending::Frame(_))).count();
                Piece::Frames(self.segment(first, more, take(next)))
            }
            Pending::Handler(frame, entry) => {
                let handler = self.segment(frame, 0, Rest::default());
                Piece::Mark(Mark::Catch(Rc::new(Catch { handler, entry: *entry })))
            }
            Pending::Delimiter(delimiter) => Piece::Mark(Mark::Delimiter(delimiter)),
            Pending::Capture(continuation) => Piece::Capture(continuation),
            Pending::Clause(clause) => Piece::Clause(clause),
        })
    }

    /// `first`, and the outermost `more` of the frames that were unwound. A segment is large, so it is filled in place.
    pub(super) fn segment(&mut self, first: Frame, more: usize, next: Rest) -> Rest {
        let (values, frames, counted) = Default::default();
        let mut segment = Rc::new(Segment { values, frames, next, counted });
        if let Some(Segment { values, frames, counted, .. }) = Rc::get_mut(&mut segment) {
            let (from, mut to, mut work);
            (from, work) = (first.base, 0);
            if more >= frames.inline_size() {
                frames.reserve_exact(more + 1);
            }
            let mut frame = first;
            loop {
                (to, work) = (frame.height, work + size_of::<Frame>() + size_of_val(&*frame.work));
                frames.push(Frame { base: frame.base - from, height: frame.height - from, work: frame.work });
                let Some(Pending::Frame(inner)) = self.unwound.pop_if(|_| frames.len() <= more) else { break };
                frame = inner;
            }
            let needed = &self.stack[from as usize..to as usize];
            if needed.len() > values.inline_size() {
                values.reserve_exact(needed.len());
            }
            for value in needed {
                values.push(value.clone());
            }
            counted.resize(16 + size_of::<Segment>() + size_of_val(needed) + work);
        }
        Rest { frames: more + 1, segment: Some(segment) }
    }

    /// Give `value` to the frames of `rest`'s first segment, one after another, until they end or one gives no value.
    #[inline]
    pub(super) fn resume(&mut self, rest: &mut Rest, mut value: Value) -> Comp {
        let mut loaded = false;
        while let Some(segment) = &mut rest.segment {
            rest.frames -= 1;
            let index = rest.frames;
            let (base, height) = (segment.frames[index].base as usize, segment.frames[index].height as usize);
            let outer = index.checked_sub(1).map(|outer| &segment.frames[outer]);
            let shares_locals = outer.is_some_and(|outer| outer.base as usize == base);
            self.pop_to(if loaded { height - base } else { 0 });
            let mut result = match Rc::get_mut(segment) {
                // Nothing else can resume this frame, so it is taken apart, and holds on to nothing afterwards.
                Some(own) => {
                    own.values.truncate(height);
                    own.frames.truncate(index + 1);
                    match (loaded, shares_locals) {
                        (true, true) => {}
                        (true, false) => own.values.truncate(base),
                        (false, true) => self.stack.extend_from_slice(&own.values[base..]),
                        (false, false) => self.stack.extend(own.values.drain(base..)),
                    }
                    let Some(frame) = own.frames.pop() else { break };
                    if index == 0 {
                        own.values.clear();
                        *rest = take(&mut own.next);
                    }
                    frame.work.resume(self, value)
                }
                None => {
                    if !loaded {
                        for value in &segment.values[base..height] {
                            self.stack.push(value.clone());
                        }
                    }
                    let result = segment.frames[index].work.resume(self, value);
                    if index == 0 {
                        *rest = segment.next.clone();
                    }
                    result
                }
            };
            if result.is_err() && self.exit == Exit::TailCall {
                if !shares_locals {
                    self.slide_tail_call(0);
                }
                result = self.make_tail_call();
            }
            (value, loaded) = (result?, shares_locals);
            if index == 0 {
                break;
            }
        }
        Ok(value)
    }
}
