//! The whole command line, with the layer `writer` added.

#[allow(dead_code, reason = "it has a main of its own")]
#[path = "writer.rs"]
mod writer;

pub fn main() -> std::process::ExitCode {
    dobos::cli::main(dobos::Catalog::default().add_layer(writer::Writer))
}
