//! Random programs that use a layer file, for `compare --random`.

use super::clauses::{Clauses, Procedure, Role};
use dobos_kernel::Extension;

const WEIGHT: u32 = 4;

/// The file's own templates. If it has none, each of its procedures and forms is tried on integers.
pub(super) fn extend(ext: &mut Extension, clauses: &Clauses) {
    for generator in &clauses.generators {
        ext.generates(generator.weight, &generator.sort, &generator.sexp, &generator.infix);
    }
    if !clauses.generators.is_empty() {
        return;
    }
    for procedure in clauses.procedures() {
        let roles = || procedure.operands.iter().map(|operand| &operand.role);
        let is_writable =
            !procedure.name.contains(['$', '%']) && !roles().any(|it| *it == Role::Block { has_input: true });
        if !is_writable || roles().any(|role| *role == Role::Variable) && !ext.has("env") {
            continue;
        }
        let operands: String = (0..procedure.operands.len()).map(|at| format!(" {}", operand(procedure, at))).collect();
        let spelling = clauses.spellings.iter().find(|spelling| spelling.name == procedure.name);
        let infix = match spelling {
            Some(spelling) => spelling.with_operands(|position| operand(procedure, position)),
            None => called(ext, clauses, procedure, &operands),
        };
        let infix = infix.map(|infix| format!("(({infix}); $T)")).unwrap_or_default();
        ext.generates(WEIGHT, "T", &format!("(begin ({}{operands}) $T)", procedure.name), &infix);
    }
}

/// An infix call of `procedure`, if it is a function there.
fn called(ext: &Extension, clauses: &Clauses, procedure: &Procedure, operands: &str) -> Option<String> {
    let is_form = procedure.blocks() > 0 || clauses.forms.iter().any(|form| form.name == procedure.name);
    let is_function = !is_form && ext.has("functions") && procedure.name.chars().all(char::is_alphabetic);
    is_function.then(|| format!("{}{}", procedure.name, if operands.is_empty() { " ()" } else { operands }))
}

fn operand(procedure: &Procedure, position: usize) -> String {
    let letter = |position: usize| char::from(b'a' + (position % 26) as u8);
    match procedure.role(position) {
        Role::Variable => format!("${}", letter(position)),
        Role::Under(variables) => {
            let scope: Vec<_> = variables.iter().map(|&at| format!("{}:int", letter(at))).collect();
            format!("$int[{}]", scope.join(","))
        }
        _ => "$int".into(),
    }
}
