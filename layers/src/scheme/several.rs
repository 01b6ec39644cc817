//! Several values where one is expected.

use dobos_kernel::{Object, Printer, Trace, Tracer, Value};

/// `values` as one value, which the tower passes on like any other.
#[inline]
pub(crate) fn pack(values: &[Value]) -> Value {
    if let [only] = values { only.clone() } else { Value::object(Several(values.to_vec())) }
}

/// The values that were packed.
#[inline]
pub(crate) fn unpack(packed: &Value) -> &[Value] {
    packed.downcast().map_or(std::slice::from_ref(packed), |Several(values)| values)
}

struct Several(Vec<Value>);

impl Trace for Several {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

impl Object for Several {
    fn show(&self, out: &mut Printer) {
        for (index, value) in self.0.iter().enumerate() {
            out.text(if index == 0 { "" } else { " " }).value(value.clone());
        }
    }

    fn parts(&self) -> Vec<Value> {
        self.0.clone()
    }

    fn size(&self) -> usize {
        size_of_val(&*self.0)
    }
}
