//! `clock`: the time of day, and a stopwatch.

use dobos_kernel::{Cx, Extension, Failure, Layer, Primitive, Suspended};
use std::cell::OnceCell;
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
        // The clock is first read when a program asks, since some hosts have none.
        let start = OnceCell::new();
        ext.primitive(Primitive::new("(current-second)", 0, |cx, _| {
            need_clock(cx)?;
            Ok(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64().into())
        }));
        ext.primitive(Primitive::new("(current-jiffy)", 0, move |cx, _| {
            need_clock(cx)?;
            Ok((start.get_or_init(Instant::now).elapsed().as_micros() as i64).into())
        }));
        ext.primitive(Primitive::new("(jiffies-per-second)", 0, |_, _| Ok(1_000_000.into())));
    }
}

fn need_clock(cx: &mut Cx) -> Result<(), Suspended> {
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        let message = "this host has no clock";
        return cx.report(Failure::described(message.into(), message));
    }
    Ok(())
}
