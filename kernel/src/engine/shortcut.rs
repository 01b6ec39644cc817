//! The driver for a tower whose every transformer has a shortcut. The rest of the program is a shared list of
//! frames: an error walks to its handler, and a throw swaps the list.

use super::control::Target;
use super::frames::{Piece, Rest};
use super::{Action, Code, Cx, Failure};
use crate::Value;

impl Cx {
    pub(crate) fn run_by_shortcuts(&mut self, program: &Code) -> Result<Value, Failure> {
        let mut rest = Rest::default();
        let mut result = self.eval(program).or_else(|_| self.settle(0));
        loop {
            let value = match result {
                Ok(value) => value,
                Err(_) => match self.take_over(&mut rest) {
                    Some(Action::Return(value)) => value,
                    Some(Action::Throw(k, value)) => {
                        let Target::Frames(frames) = &*k.target.borrow() else { return Err(Failure::foreign()) };
                        rest = frames.clone();
                        self.roll_back_to(&k.checkpoint, "throw");
                        value
                    }
                    Some(Action::Raise(failure)) => {
                        if !self.find_handler(&mut rest) {
                            return Err(failure);
                        }
                        result = self.resume(&mut rest, failure.into_payload());
                        continue;
                    }
                    Some(Action::Halt(failure)) => return Err(failure),
                    Some(Action::Perform(_)) | None => return Err(Failure::misuse()),
                },
            };
            loop {
                match &rest.segment {
                    None => return Ok(value),
                    Some(segment) if segment.handler.is_some() => rest = segment.next.clone(),
                    Some(_) => break,
                }
            }
            result = self.resume(&mut rest, value);
        }
    }

    /// Put what was unwound in front of `rest`, and say what comes next.
    #[inline]
    fn take_over(&mut self, rest: &mut Rest) -> Option<Action> {
        while let Some(piece) = self.cut(rest) {
            match piece {
                Piece::Segment(longer) => *rest = longer,
                Piece::Capture(k) => *k.target.borrow_mut() = Target::Frames(rest.clone()),
            }
        }
        self.action.take()
    }

    fn find_handler(&mut self, rest: &mut Rest) -> bool {
        while let Some(segment) = &rest.segment {
            if let Some(entry) = &segment.handler {
                self.roll_back_to(entry, "catch");
                return true;
            }
            *rest = segment.next.clone();
        }
        false
    }
}

impl Failure {
    pub(super) fn foreign() -> Self {
        crate::Error::new(crate::ErrorKind::Type, "this continuation belongs to another interpreter").into()
    }
}
