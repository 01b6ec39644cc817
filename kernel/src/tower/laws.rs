//! Testing a transformer against the monad and lifting laws, in random towers.

use super::{Data, Monad, Request, Shape, Shortcut, Transformer};
use fastrand::Rng;
use std::cell::RefCell;
use std::rc::Rc;

/// A law that a transformer breaks, and the smallest tower in which it was seen to.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{law} fails in {tower}: one side gives {left}, the other {right}")]
#[non_exhaustive]
pub struct BrokenLaw {
    /// The law's name, such as `left identity`.
    pub law: &'static str,
    /// The tower's type.
    pub tower: String,
    /// What running one side of the law showed.
    pub left: String,
    /// What running the other side showed.
    pub right: String,
}

#[derive(Clone)]
struct Specimen {
    transformer: Box<dyn Transformer>,
    /// Each operation's name, and how many blocks it takes.
    operations: Vec<(&'static str, usize)>,
}

/// Tests a [`Transformer`], which has an example. The same seed gives the same verdict.
#[derive(Clone)]
pub struct Laws {
    subject: Specimen,
    neighbours: Vec<Specimen>,
    seed: u64,
}

const TOWERS: usize = 120;
const TRIALS: usize = 6;
const NAMES: [&str; 6] =
    ["left identity", "right identity", "associativity", "lift of unit", "lift of bind", "control"];

impl Laws {
    /// A test of `transformer`. The operations of its [`Shortcut`], if it has one, are used too.
    pub fn of(transformer: impl Transformer) -> Self {
        let operations = match transformer.shortcut() {
            Some(Shortcut::Reader) => vec![("ask", 0), ("local", 1)],
            Some(Shortcut::Error) => vec![("raise", 0), ("catch", 2)],
            Some(Shortcut::State) => vec![("get", 0), ("put", 0)],
            Some(Shortcut::Continuation) => vec![("callcc", 1)],
            Some(Shortcut::Identity) | None => Vec::new(),
        };
        Self { subject: Specimen { transformer: Box::new(transformer), operations }, neighbours: Vec::new(), seed: 0 }
    }

    /// Use this first-order operation in the random computations, with small integers as arguments.
    #[must_use]
    pub fn operation(self, name: &'static str) -> Self {
        self.scoped_operation(name, 0)
    }

    /// Use this operation, which takes `blocks` computations.
    #[must_use]
    pub fn scoped_operation(mut self, name: &'static str, blocks: usize) -> Self {
        self.subject.operations.push((name, blocks));
        self
    }

    /// Put the subjects of these other tests above and below it.
    #[must_use]
    pub fn among(mut self, others: impl IntoIterator<Item = Self>) -> Self {
        self.neighbours.extend(others.into_iter().map(|other| other.subject));
        self
    }

    /// Try other random towers and computations.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Run the test, on towers of growing height.
    pub fn check(&self) -> Result<(), BrokenLaw> {
        let mut rng = Rng::with_seed(self.seed);
        for round in 0..TOWERS {
            let others = if self.neighbours.is_empty() { 0 } else { round * 4 / TOWERS };
            let mut specimens: Vec<_> = (0..others).filter_map(|_| rng.choice(&self.neighbours)).cloned().collect();
            let level = rng.usize(..=others);
            specimens.insert(level, self.subject.clone());
            let bench = Bench::new(specimens);
            for (law, _) in NAMES.into_iter().flat_map(|law| (0..TRIALS).map(move |trial| (law, trial))) {
                let Some((left, right)) = bench.sides(law, level, &mut rng) else { continue };
                let context = rng.u64(..);
                let (left, right) = (bench.observe(left, level, context), bench.observe(right, level, context));
                if left != right {
                    return Err(BrokenLaw { law, tower: bench.top().to_string(), left, right });
                }
            }
        }
        Ok(())
    }
}

/// A tower, and a log at the bottom of it in which computations leave their mark.
struct Bench {
    specimens: Vec<Specimen>,
    /// By height.
    monads: Vec<Monad>,
    log: RefCell<Vec<String>>,
}

impl Bench {
    fn new(specimens: Vec<Specimen>) -> Rc<Self> {
        let mut monads = vec![Monad::default()];
        for specimen in &specimens {
            monads.push(monads[monads.len() - 1].under(specimen.transformer.clone()));
        }
        Rc::new(Self { specimens, monads, log: RefCell::default() })
    }

    fn top(&self) -> &Monad {
        &self.monads[self.specimens.len()]
    }

    /// Both sides of `law` for the transformer at `level`, with random parts.
    fn sides(self: &Rc<Self>, law: &str, level: usize, rng: &mut Rng) -> Option<(Data, Data)> {
        let (inner, monad, subject) =
            (&self.monads[level], &self.monads[level + 1], &self.specimens[level].transformer);
        let a = Data::from(rng.i64(0..4));
        let height = if law.starts_with("lift") { level } else { level + 1 };
        let [m, k, h] = [(); 3].map(|()| self.kleisli(height, rng.u64(..)));
        let m = m.call(a.clone());
        Some(match law {
            "left identity" => (monad.chain(monad.unit(a.clone()), k.clone()), k.call(a)),
            "right identity" => (monad.bind(m.clone(), Monad::unit), m),
            "associativity" => (
                monad.chain(monad.chain(m.clone(), k.clone()), h.clone()),
                monad.bind(m, move |monad, a| monad.chain(k.call(a), h.clone())),
            ),
            "lift of unit" => (monad.lift(inner.unit(a.clone())), monad.unit(a)),
            "lift of bind" => (
                monad.lift(inner.chain(m.clone(), k.clone())),
                monad.bind(monad.lift(m), move |monad, a| monad.lift(k.call(a))),
            ),
            _ => (m.clone(), subject.control(inner, Data::function(move |run| run.call(m.clone())))?),
        })
    }

    /// A random function to computations of the monad of this height.
    fn kleisli(self: &Rc<Self>, height: usize, seed: u64) -> Data {
        let bench = self.clone();
        Data::function(move |a| bench.computation(height, seed, 3, a))
    }

    fn computation(self: &Rc<Self>, height: usize, seed: u64, size: u32, input: Data) -> Data {
        let (monad, mut rng) = (&self.monads[height], Rng::with_seed(seed));
        let part = |seed: u64| {
            let bench = self.clone();
            move |a| bench.computation(height, seed, size.saturating_sub(1), a)
        };
        if size > 0 && rng.bool() {
            return monad.chain(part(rng.u64(..))(input), Data::function(part(rng.u64(..))));
        }
        let number = Data::from(input.value().as_int().map_or(1, |n| n.rem_euclid(4) + rng.i64(0..3)) % 4);
        let level = rng.usize(..=height);
        let operation = self.specimens[..height].get(level).and_then(|specimen| rng.choice(&specimen.operations));
        match operation.filter(|operation| operation.1 == 0 || size > 0 && monad.obstacle(level).is_none()) {
            None => monad.chain(self.mark(monad, &input), monad.function(move |monad, _| monad.unit(number.clone()))),
            Some(("callcc", _)) => {
                let (monad_inside, body, escapes) = (monad.clone(), part(rng.u64(..)), rng.bool());
                let block = move |escape| {
                    if escapes { monad_inside.chain(body(number.clone()), escape) } else { body(number.clone()) }
                };
                monad.perform(level, &Request::callcc(block))
            }
            Some(&(name, blocks)) => {
                let request =
                    (0..blocks).fold(Request::new(name, number), |request, _| request.with_block(part(rng.u64(..))));
                monad.perform(level, &request)
            }
        }
    }

    fn mark(self: &Rc<Self>, monad: &Monad, seen: &Data) -> Data {
        let (bench, seen) = (self.clone(), describe(seen));
        let base = Monad::default();
        monad.lift_base(
            base.map(base.unit(Data::VOID), move |nothing| (bench.log.borrow_mut().push(seen.clone()), nothing).1),
        )
    }

    /// `m`, marking its result and state as `control` shows them: a faulty `bind` could hide its own fault.
    fn exposed(self: &Rc<Self>, m: Data, level: usize) -> Data {
        let (inner, bench, plain) = (&self.monads[level], self.clone(), m.clone());
        let watch = inner.function(move |inner, run| {
            let bench = bench.clone();
            inner.bind(run.call(m.clone()), move |inner, all| inner.map(bench.mark(inner, &all), move |_| all.clone()))
        });
        self.specimens[level].transformer.control(inner, watch).unwrap_or(plain)
    }

    /// Run `m` between random computations, inside the whole tower, and say all that could be seen.
    fn observe(self: &Rc<Self>, m: Data, level: usize, seed: u64) -> String {
        let (top, height, bench) = (self.top(), self.specimens.len(), self.clone());
        let m = self.exposed(m, level);
        let m = self.monads[level + 2..].iter().fold(m, |m, monad| monad.lift(m));
        let m = top.bind(self.kleisli(height, seed).call(Data::VOID), move |_, _| m.clone());
        let m = top.bind(m, move |top, a| top.chain(bench.mark(top, &a), bench.kleisli(height, !seed)));
        let outcome = top.run(m).map_or_else(|reason| format!("failure {}", describe(&reason)), |a| describe(&a));
        format!("{outcome} after [{}]", self.log.take().join(" "))
    }
}

fn describe(data: &Data) -> String {
    match &data.0 {
        Shape::Value(value) => value.to_string(),
        Shape::Pair(pair) => format!("({}, {})", describe(&pair.inner.0), describe(&pair.inner.1)),
        Shape::Misused => "misused data".into(),
        _ => "data".into(),
    }
}
