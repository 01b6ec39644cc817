//! Transformers of every shape, each with one mistake, which `Laws` must find.

use super::ours;
use super::weighted::WeightedT;
use dobos::layers::{ContT, ErrorT, ListT, StateT};
use dobos::{Data, Laws, Monad, Request, Transformer};
use rstest::rstest;

#[derive(Clone, Copy, Debug)]
enum Shape {
    State,
    Error,
    Branching,
    Continuation,
    Weighted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mistake {
    None,
    /// `unit` gives another value.
    UnitForgets,
    /// `bind` runs its first computation twice.
    BindRepeats,
    /// `bind` undoes what its first computation did to the state.
    BindForgetsTheState,
    LiftRunsTwice,
    /// `lift` gives another value.
    LiftForgets,
    ControlRunsTwice,
    UnitIsNoComputation,
}

#[derive(Clone)]
struct Broken {
    sound: Box<dyn Transformer>,
    mistake: Mistake,
    has_control: bool,
}

impl Transformer for Broken {
    fn name(&self) -> &str {
        "BrokenT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        match self.mistake {
            Mistake::UnitForgets => self.sound.unit(inner, 0.into()),
            Mistake::UnitIsNoComputation => Data::pair(a, Data::VOID),
            _ => self.sound.unit(inner, a),
        }
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        let m = match self.mistake {
            Mistake::BindRepeats => self.sound.bind(inner, m.clone(), Data::function(move |_| m.clone())),
            Mistake::BindForgetsTheState => inner.function(move |inner, state| {
                inner.map(m.call(state.clone()), move |result| Data::pair(result.split().0, state.clone()))
            }),
            _ => m,
        };
        self.sound.bind(inner, m, k)
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        let m = match self.mistake {
            Mistake::LiftRunsTwice => inner.bind(m.clone(), move |_, _| m.clone()),
            Mistake::LiftForgets => inner.map(m, |_| 0.into()),
            _ => m,
        };
        self.sound.lift(inner, m)
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        self.sound.run(inner, m)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        self.sound.perform(inner, request)
    }

    fn control(&self, inner: &Monad, f: Data) -> Option<Data> {
        let f = match self.mistake {
            Mistake::ControlRunsTwice => inner.function(move |inner, run| {
                let once = f.call(run);
                inner.bind(once.clone(), move |_, _| once.clone())
            }),
            _ => f,
        };
        self.sound.control(inner, f).filter(|_| self.has_control)
    }
}

fn laws(shape: Shape, mistake: Mistake, has_control: bool) -> Laws {
    let of = |sound| Laws::of(Broken { sound, mistake, has_control });
    match shape {
        Shape::State => of(Box::new(StateT)).operation("get").operation("put"),
        Shape::Error => of(Box::new(ErrorT)).operation("raise").scoped_operation("catch", 2),
        Shape::Branching => of(Box::new(ListT)).operation("choose"),
        Shape::Continuation => of(Box::new(ContT)).scoped_operation("callcc", 1),
        Shape::Weighted => of(Box::new(WeightedT::Sound)).operation("flip"),
    }
}

fn rejection(laws: Laws) -> &'static str {
    let verdict = laws.among(ours()).check().unwrap_err();
    assert!(verdict.tower.ends_with("T(Id)") && verdict.tower.matches('(').count() == 1, "{verdict}");
    verdict.law
}

#[rstest]
fn every_shape_is_accepted_when_sound_and_rejected_when_not(
    #[values(Shape::State, Shape::Error, Shape::Branching, Shape::Continuation, Shape::Weighted)] shape: Shape,
    #[values(true, false)] has_control: bool,
) {
    laws(shape, Mistake::None, has_control).check().unwrap();
    for (mistake, law) in [
        (Mistake::UnitForgets, "left identity"),
        (Mistake::UnitIsNoComputation, "left identity"),
        (Mistake::BindRepeats, "right identity"),
        (Mistake::LiftForgets, "lift of unit"),
        (Mistake::LiftRunsTwice, "lift of bind"),
    ] {
        assert_eq!(rejection(laws(shape, mistake, has_control)), law, "{mistake:?}");
    }
}

#[rstest]
#[case(Shape::State, Mistake::BindForgetsTheState, true, "right identity")]
#[case(Shape::State, Mistake::BindForgetsTheState, false, "right identity")]
#[case(Shape::State, Mistake::ControlRunsTwice, true, "control")]
#[case(Shape::Error, Mistake::ControlRunsTwice, true, "control")]
fn a_mistake_of_one_shape_is_rejected(
    #[case] shape: Shape,
    #[case] mistake: Mistake,
    #[case] has_control: bool,
    #[case] law: &str,
) {
    assert_eq!(rejection(laws(shape, mistake, has_control)), law);
}

#[rstest]
#[case(WeightedT::BindDropsTheSecondBranch, "left identity")]
#[case(WeightedT::LiftResetsTheWeight, "lift of unit")]
fn a_mistake_that_hides_itself_is_rejected(#[case] broken: WeightedT, #[case] law: &str) {
    for seed in 0..8 {
        assert_eq!(rejection(Laws::of(broken).operation("flip").seed(seed)), law);
    }
}

/// `m (a, n)` with a count that is put together by `combine`, whose unit is 0.
#[derive(Clone)]
struct TallyT {
    combine: fn(i64, i64) -> i64,
}

impl Transformer for TallyT {
    fn name(&self) -> &str {
        "TallyT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        self.lift(inner, inner.unit(a))
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        let (combine, count) = (self.combine, |n: Data| n.value().as_int().unwrap());
        inner.bind(m, move |inner, first| {
            let (a, n) = first.split();
            inner.map(k.call(a), move |second| {
                let (b, m) = second.split();
                Data::pair(b, combine(count(n.clone()), count(m)).into())
            })
        })
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        inner.map(m, |a| Data::pair(a, 0.into()))
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        inner.map(m, |result| result.split().1)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        inner.unit(Data::pair(Data::VOID, request.argument()))
    }
}

#[test]
fn a_log_that_is_no_monoid_is_rejected() {
    Laws::of(TallyT { combine: |a, b| a + b }).operation("count").check().unwrap();
    assert_eq!(rejection(Laws::of(TallyT { combine: |a, b| (a - b).abs() }).operation("count")), "associativity");
}

/// `ErrorT`, whose `control` wraps the result once too often, unless the block is all that there is.
#[derive(Clone)]
struct HastyT;

impl Transformer for HastyT {
    fn name(&self) -> &str {
        "HastyT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        ErrorT.unit(inner, a)
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        ErrorT.bind(inner, m, k)
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        ErrorT.lift(inner, m)
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        ErrorT.run(inner, m)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        ErrorT.perform(inner, request)
    }

    fn control(&self, inner: &Monad, f: Data) -> Option<Data> {
        let block = std::rc::Rc::new(std::cell::Cell::new(None));
        let seen = block.clone();
        let whole = f.call(Data::function(move |m| {
            seen.set(Some(m.clone()));
            m
        }));
        Some(block.take().unwrap_or_else(|| self.lift(inner, whole)))
    }
}

#[test]
fn a_control_that_is_right_only_for_a_bare_block_is_rejected() {
    assert_eq!(rejection(Laws::of(HastyT).operation("raise")), "control of bind");
}
