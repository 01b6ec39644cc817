//! Removing a layer breaks only the layers that need it: none uses the code of a layer that it could be run without.

use dobos_kernel::Registry;
use std::collections::BTreeSet;
use std::path::Path;

/// The modules that the layer `name` may use: its own, the shared ones, and those of its prerequisites and theirs.
fn allowed(registry: &Registry, name: &str) -> BTreeSet<String> {
    let layer = registry.layers().find(|layer| layer.name() == name);
    let needed = layer.into_iter().flat_map(|layer| layer.needs()).flat_map(|needed| allowed(registry, needed));
    needed.chain([name.replace('-', "_"), "shared".into()]).collect()
}

/// Each `x` of a path `crate::x` under `path`, which lies `depth` modules below the root. `super` can lead there too.
fn used(path: &Path, depth: usize) -> BTreeSet<String> {
    if let Ok(entries) = path.read_dir() {
        let inside = |path: &Path| used(path, depth + usize::from(!path.ends_with("mod.rs")));
        return entries.flat_map(|entry| inside(&entry.unwrap().path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]").next().unwrap().replace(&"super::".repeat(depth), "crate::");
    code.split("crate::").skip(1).map(|rest| rest.split([':', ';', '(', ' ', '\n']).next().unwrap().into()).collect()
}

#[test]
fn a_layer_uses_only_shared_code_and_its_prerequisites() {
    let (registry, mut faults) = (dobos_layers::registry(), Vec::new());
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().replace('_', "-");
        let is_layer = registry.layers().any(|layer| layer.name() == name);
        assert!(is_layer || name == "lib" || name == "shared", "`{name}` is no layer, so it belongs in shared/");
        faults
            .extend(used(&path, 1).difference(&allowed(&registry, &name)).map(|other| format!("{name} uses {other}")));
    }
    assert!(faults.is_empty(), "move the code to shared/, or declare the prerequisite: {faults:?}");
}
