//! Identity and structural equality. Both end on any data, shared or circular.

use super::print::PARTS_A_TURN;
use super::{Repr, Value};
use crate::{Cx, Suspended};
use rustc_hash::FxHashMap;

/// What an [`Object`](crate::Object) answers when it is compared.
#[non_exhaustive]
pub enum Equality {
    /// They are equal only if they are the same value.
    Identity,
    /// They are not equal.
    Different,
    /// They are equal if each of these pairs is, from left to right.
    Parts(Vec<(Value, Value)>),
    /// Comparing them is a `type` error.
    Incomparable,
}

/// Short comparisons do without a record of where they have been.
const UNRECORDED_STEPS: usize = 256;
const SMALL_PAIRS: usize = 100;

impl Value {
    /// Whether nothing can tell the two apart: the same number or character, or the very same thing.
    #[inline(always)]
    pub fn is(&self, other: &Self) -> bool {
        if std::mem::discriminant(&self.0) != std::mem::discriminant(&other.0) {
            return false;
        }
        match (&self.0, &other.0) {
            (Repr::Symbol(a), Repr::Symbol(b)) => a == b,
            (Repr::Int(a), Repr::Int(b)) => a == b,
            _ => self.is_of_same_kind(other),
        }
    }

    #[inline]
    fn is_of_same_kind(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Char(a), Repr::Char(b)) => a == b,
            // The bits of what is not a number depend on how it arose, and on the processor.
            (Repr::Float(a), Repr::Float(b)) => a == b || f64::from_bits(*a).is_nan() && f64::from_bits(*b).is_nan(),
            (Repr::Object(object), _) => self.identity() == other.identity() || object.is_same(other),
            _ => self.identity() == other.identity(),
        }
    }

    /// Structural equality, which stops at the leftmost difference. `None` if it first meets two things that cannot
    /// be compared, such as two procedures.
    pub fn equals(&self, other: &Self) -> Option<bool> {
        compare(self, other, |_, _| None, &mut 0)
    }

    /// Like [`Value::equals`], but what cannot be compared goes by identity.
    pub fn resembles(&self, other: &Self) -> bool {
        compare(self, other, |a, b| Some(a.is(b)), &mut 0) == Some(true)
    }
}

impl Cx {
    /// [`Value::equals`], for fuel in step with the parts that are compared.
    pub fn equals(&mut self, a: &Value, b: &Value) -> Result<Option<bool>, Suspended> {
        let mut parts = 0;
        let verdict = compare(a, b, |_, _| None, &mut parts);
        self.spend(parts / PARTS_A_TURN).map(|()| verdict)
    }

    /// [`Value::resembles`], likewise.
    pub fn resembles(&mut self, a: &Value, b: &Value) -> Result<bool, Suspended> {
        let mut parts = 0;
        let verdict = compare(a, b, |a, b| Some(a.is(b)), &mut parts);
        self.spend(parts / PARTS_A_TURN).map(|()| verdict == Some(true))
    }
}

/// Classes of values that are taken to be equal, so that a comparison takes linear time (Adams and Dybvig, 2008).
#[derive(Default)]
struct Assumed {
    places: FxHashMap<Option<usize>, usize>,
    /// Each value, and the place of another in its class. An object may make its parts afresh, and holding them keeps
    /// their addresses from being used again.
    members: Vec<(Value, usize)>,
    /// Until something is met twice, only what is shared is recorded.
    has_repeated: bool,
}

impl Assumed {
    /// Whether the two have been taken to be equal. From now on they are.
    fn already(&mut self, a: &Value, b: &Value) -> bool {
        let references = if self.has_repeated { 0 } else { 2 };
        if !(a.is_shared(references) || b.is_shared(references)) || a.identity().is_none() || b.identity().is_none() {
            return false;
        }
        let known = self.members.len();
        let (a, b) = (self.class(a), self.class(b));
        self.members[a].1 = b;
        a == b && a < known
    }

    fn class(&mut self, value: &Value) -> usize {
        let new = self.members.len();
        let mut place = *self.places.entry(value.identity()).or_insert(new);
        self.has_repeated |= place != new;
        if place == new {
            self.members.push((value.clone(), new));
        }
        while self.members[place].1 != place {
            self.members[place].1 = self.members[self.members[place].1].1;
            place = self.members[place].1;
        }
        place
    }
}

/// The verdict on plain data of at most so many `pairs`, which needs no bookkeeping.
fn compare_small(a: &Value, b: &Value, pairs: &mut usize) -> Option<bool> {
    match (&a.0, &b.0) {
        (Repr::Pair(a), Repr::Pair(b)) => {
            *pairs = pairs.checked_sub(1)?;
            let mut compare_parts = |a: Value, b: Value| {
                let verdict = compare_small(&a, &b, pairs);
                a.discard();
                b.discard();
                verdict
            };
            Some(compare_parts(a.car.get(), b.car.get())? && compare_parts(a.cdr.get(), b.cdr.get())?)
        }
        (Repr::Symbol(_) | Repr::Pair(_), _) => Some(a.is(b)),
        _ => a.is_immediate().then(|| a.is(b)),
    }
}

fn compare(a: &Value, b: &Value, incomparable: fn(&Value, &Value) -> Option<bool>, parts: &mut usize) -> Option<bool> {
    if let Some(verdict) = compare_small(a, b, &mut { SMALL_PAIRS }) {
        return Some(verdict);
    }
    let (mut waiting, mut assumed) = (Vec::new(), Assumed::default());
    let mut next = Some((a.clone(), b.clone()));
    while let Some((a, b)) = next.take().or_else(|| waiting.pop()) {
        *parts += 1;
        if *parts > UNRECORDED_STEPS && assumed.already(&a, &b) {
            continue;
        }
        let equal = match (&a.0, &b.0) {
            (Repr::Pair(a), Repr::Pair(b)) => {
                waiting.push((a.cdr.get(), b.cdr.get()));
                next = Some((a.car.get(), b.car.get()));
                true
            }
            (Repr::Vector(a), Repr::Vector(b)) => {
                if a.len() != b.len() {
                    return Some(false);
                }
                waiting.extend(a.iter().zip(b.iter()).rev());
                true
            }
            (Repr::Text(a), Repr::Text(b)) => {
                *parts += a.len().min(b.len());
                a == b
            }
            _ if a.is_procedure() && b.is_procedure() => incomparable(&a, &b)?,
            (Repr::Object(object), _) => match object.equals(&b) {
                Equality::Identity => a.is(&b),
                Equality::Different => false,
                Equality::Incomparable => incomparable(&a, &b)?,
                Equality::Parts(parts) => {
                    waiting.extend(parts.into_iter().rev());
                    true
                }
            },
            _ => a.is(&b),
        };
        if !equal {
            return Some(false);
        }
    }
    Some(true)
}
