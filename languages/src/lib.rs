//! The named languages of dobos, and the routes by which their programs can be run: directly, by a translation, or by
//! small steps.

mod catalog;
mod fl;
mod layer_file;
mod named;
mod osan;
mod page;
mod program;
mod pure;
mod route;

pub use catalog::Catalog;
pub use layer_file::{Example, LayerFile};
pub use program::{Host, Outcome, Program};
pub use route::{Route, Stage, Step, Translated};
