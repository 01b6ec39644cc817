//! `bindgen MODULE.wasm FOLDER` writes the module's JavaScript and its types, and the module as the page loads it.
//!
//! The generator must be of exactly the module's version, which an installed `wasm-bindgen` command seldom is.

mod ordering;

use std::fs;
use std::path::Path;
use wasm_bindgen_cli_support::Bindgen;

fn main() -> anyhow::Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else { anyhow::bail!("usage: bindgen MODULE.wasm FOLDER") };
    Bindgen::new().input_path(module).out_name("dobos").web(true)?.typescript(true).generate(folder)?;
    let folder = Path::new(folder);
    // The generator's own module stays, for a profiler needs its names.
    Ok(fs::write(folder.join("dobos.wasm"), ordering::by_name(&fs::read(folder.join("dobos_bg.wasm"))?)?)?)
}
