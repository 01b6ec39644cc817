//! `clock`: the time of day, and a stopwatch.

use dobos_kernel::{Extension, Layer, Primitive};
use std::time::{Instant, SystemTime};

/// The layer `clock`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Clock;

impl Layer for Clock {
    fn name(&self) -> &str {
        "clock"
    }

    fn summary(&self) -> &str {
        "current-second and current-jiffy"
    }

    fn extend(&self, ext: &mut Extension) {
        let start = Instant::now();
        ext.primitive(Primitive::new("(current-second)", 0, |_, _| {
            Ok(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64().into())
        }));
        ext.primitive(Primitive::new(
            "(current-jiffy)",
            0,
            move |_, _| Ok((start.elapsed().as_micros() as i64).into()),
        ));
        ext.primitive(Primitive::new("(jiffies-per-second)", 0, |_, _| Ok(1_000_000.into())));
    }
}
