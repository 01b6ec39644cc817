//! The other definitions of FL, FL!, FL-M and FL-M!: by translation to FL, and by small steps.

mod dialect;
mod expr;
mod layout;
mod machine;
mod translate;

pub(crate) use machine::SmallStep;
pub(crate) use translate::ToFl;
