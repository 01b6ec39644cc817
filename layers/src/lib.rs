//! The layers of dobos, each with its transformer beside it. They use only what the kernel offers to anyone.

mod basic;
mod continuations;
mod data;
mod env;
mod functions;
mod heap;
mod members;
mod modules;
mod nondet;
mod number;
mod signal;
mod state_t;
mod store;

pub use basic::Basic;
pub use continuations::{ContT, Continuations};
pub use data::Data;
pub use env::{Env, EnvT};
pub use functions::Functions;
pub use heap::Heap;
pub use modules::Modules;
pub use nondet::{ListT, Nondet};
pub use signal::{ErrorT, Signal};
pub use state_t::StateT;
pub use store::Store;

use dobos_kernel::Registry;

/// A registry of all these layers, and no named language.
pub fn registry() -> Registry {
    let mut registry = Registry::based_on(Basic);
    registry.add_layer(Signal);
    registry.add_layer(Env);
    registry.add_layer(Functions);
    registry.add_layer(Data);
    registry.add_layer(Store);
    registry.add_layer(Heap);
    registry.add_layer(Continuations);
    registry.add_layer(Nondet);
    registry.add_layer(Modules);
    registry
}
