//! Arguments for the operations of a layer file, when its laws are tested.
//!
//! The test offers small integers, and a file does not say what its operations take. So each is tried with several
//! kinds of value, and an integer then stands for one of those that it took.

use super::clauses::{Procedure, Role};
use super::code::Code;
use super::computation::Resume;
use super::rehearsal::Stop;
use super::transformer::FileTransformer;
use dobos_kernel::{Data, ErrorKind, Laws, Monad, Promise, Request, Result, Symbol, Transformer, Value};
use std::rc::Rc;

fn kinds() -> [Vec<Value>; 6] {
    let list = |n: i64| Value::list((1..=n).map(Value::from));
    let pairs = |n: i64| Value::list((1..=n).map(|n| Value::cons(n.into(), 1.into())));
    [
        (0..4).map(Value::from).collect(),
        (0..4).map(list).collect(),
        (0..4).map(pairs).collect(),
        ["", "a", "b", "ab"].map(Value::from).into(),
        ["a", "b", "c", "d"].map(|name| Symbol::new(name).into()).into(),
        [true, false].map(Value::from).into(),
    ]
}

/// How many values an operation is given here.
fn value_count(operation: &Procedure) -> usize {
    operation.operands.len() - operation.blocks()
}

/// The values that the operation at `index` takes, of the kind of which it takes most.
fn taken(code: &Code, transformer: &FileTransformer, index: usize) -> Result<Vec<Value>> {
    let operation = &code.clauses.operations[index];
    let unit = transformer.unit(&Monad::default(), 0.into());
    let mut best = Vec::new();
    for kind in kinds() {
        let (mut taken, all) = (Vec::new(), kind.len());
        for value in kind {
            let operand = |role: &Role| match role {
                Role::Block { has_input: false } => unit.value(),
                Role::Block { has_input: true } => {
                    let unit = unit.clone();
                    Value::object(Resume::Rest(Data::function(move |_| unit.clone())))
                }
                _ => value.clone(),
            };
            let operands: Vec<_> = operation.operands.iter().map(|it| operand(&it.role)).collect();
            if runs(code, transformer, index, &operands)? {
                taken.push(value);
            }
        }
        if taken.len() == all {
            return Ok(taken);
        }
        if taken.len() > best.len() {
            best = taken;
        }
    }
    Ok(best)
}

/// Whether the operation gets through a run of its own. It fails for a mistake that no other operands would mend.
fn runs(code: &Code, transformer: &FileTransformer, index: usize, operands: &[Value]) -> Result<bool> {
    let outcome = code.computation_of(index, operands).map_err(Stop::Error).and_then(|_| {
        let computation = transformer.operation(index, operands).map_err(Stop::NoComputation)?;
        code.last_operation.replace(Some((index, Some(computation.clone()))));
        let (again, alone) = (transformer.clone(), Monad::default());
        let bound = transformer.bind(&alone, computation.into(), alone.function(move |alone, a| again.unit(alone, a)));
        code.run_alone(&bound.value())
    });
    let verdict = match outcome {
        Ok(_) | Err(Stop::Failed) => Ok(true),
        // With no operand to blame, what it gives has the wrong shape.
        Err(Stop::Error(error)) if operands.is_empty() && code.is_in_equations(&error) => {
            Err(code.with_last_operation(error))
        }
        Err(Stop::Error(error)) if error.kind() == ErrorKind::Language => Ok(false),
        Err(Stop::Error(error) | Stop::NoComputation(error)) => Err(error),
    };
    code.last_operation.take();
    verdict
}

pub(super) fn untested(code: &Rc<Code>) -> Vec<&str> {
    let Some(transformer) = FileTransformer::of(code) else { return Vec::new() };
    let is_untested = |index| taken(code, &transformer, index).is_ok_and(|taken| taken.is_empty());
    code.clauses.operations.iter().enumerate().filter(|(index, _)| is_untested(*index)).map(|(_, it)| it.name).collect()
}

/// The test, with those operations that are `wanted`.
pub(super) fn laws(code: &Rc<Code>, wanted: fn(&Procedure) -> bool) -> Result<Option<Laws>> {
    let Some(transformer) = FileTransformer::of(code) else { return Ok(None) };
    let operations = &code.clauses.operations;
    let samples = (0..operations.len()).map(|index| taken(code, &transformer, index)).collect::<Result<Rc<[_]>>>()?;
    let mut laws = Laws::of(Sampled { code: code.clone(), transformer, samples: samples.clone() });
    for (operation, _) in
        operations.iter().zip(samples.iter()).filter(|(it, samples)| wanted(it) && !samples.is_empty())
    {
        laws = laws.operation_with(operation.name, value_count(operation), operation.blocks());
    }
    Ok(Some(laws))
}

/// A file's transformer, whose operations take small integers.
#[derive(Clone)]
struct Sampled {
    code: Rc<Code>,
    transformer: FileTransformer,
    /// By operation.
    samples: Rc<[Vec<Value>]>,
}

impl Sampled {
    /// What `number` stands for as an argument of the operation at `index`.
    fn sample(&self, index: usize, number: &Value) -> Value {
        let samples = &self.samples[index];
        let at = number.as_int().and_then(|number| usize::try_from(number).ok()?.checked_rem(samples.len()));
        at.map_or_else(|| number.clone(), |at| samples[at].clone())
    }
}

impl Transformer for Sampled {
    fn name(&self) -> &str {
        self.transformer.name()
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        self.transformer.unit(inner, a)
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        self.transformer.bind(inner, m, k)
    }

    fn lift(&self, inner: &Monad, m: Data) -> Data {
        self.transformer.lift(inner, m)
    }

    fn run(&self, inner: &Monad, m: Data) -> Data {
        self.transformer.run(inner, m)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        self.transformer.perform_given(inner, request, |index, number| self.sample(index, &number))
    }

    fn control(&self, inner: &Monad, f: Data) -> Option<Data> {
        self.transformer.control(inner, f)
    }

    fn keeps_state(&self) -> Option<bool> {
        self.transformer.keeps_state()
    }

    fn promise(&self) -> Option<Promise> {
        let sampled = self.clone();
        let given = move |index, numbers: &[Value]| numbers.iter().map(|it| sampled.sample(index, it)).collect();
        super::promise::of(&self.code, &self.transformer, Some(Rc::new(given)))
    }
}
