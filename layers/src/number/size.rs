//! The cap on the size of one number, and refusing a numeral that would pass it.

use super::numeral::Style;
use dobos_kernel::{Error, Limit, Limits, Result};

/// Time, not space, is what huge numbers run out of, so the largest is a small part of the memory limit: 2 MiB of 2 GiB.
pub(super) fn check_bits(bits: u64, limits: &Limits) -> Result<()> {
    let bytes = usize::try_from(bits / 8).unwrap_or(usize::MAX);
    if bytes > (limits.memory / 1024).max(256 << 10) {
        return Err(Error::past(Limit::Memory, format!("a number of {bytes} bytes is too large for the memory limit")));
    }
    Ok(())
}

/// Refuse `word` if it spells an exact number that is too large, before any work is spent on it.
pub(crate) fn check_numeral(word: &str, limits: &Limits) -> Result<()> {
    // Only `#e` lets a short word stand for a long number.
    if word.len() < 1 << 16 && !word.starts_with('#') {
        return Ok(());
    }
    let Some((text, Style { radix, is_exact })) = Style::of(word, 10) else { return Ok(()) };
    let is_marker = |c: char| radix == 10 && "esfdl".contains(c);
    let text = text.strip_suffix('i').unwrap_or(&text);
    if !text.chars().all(|c| c.is_digit(radix) || "+-./@".contains(c) || is_marker(c)) {
        return Ok(());
    }
    // A decimal that is not made exact becomes a float, in linear time.
    if is_exact != Some(true) && !text.contains(['/', '@']) && text.contains(|c| c == '.' || is_marker(c)) {
        return Ok(());
    }
    let mut rest = text;
    while !rest.is_empty() {
        let (mantissa, after) =
            rest.split_at(rest.find(|c: char| !c.is_digit(radix) && c != '.').unwrap_or(rest.len()));
        let mut digits = mantissa.trim_start_matches(['0', '.']).len() as f64;
        rest = after.get(1..).unwrap_or_default();
        if after.starts_with(is_marker) {
            let exponent = rest.trim_start_matches(['+', '-']);
            rest = exponent.trim_start_matches(|c: char| c.is_ascii_digit());
            if is_exact == Some(true) && digits > 0.0 {
                digits += exponent[..exponent.len() - rest.len()].parse().unwrap_or(0.0);
            }
        }
        check_bits(((digits - 1.0) * f64::from(radix).log2()) as u64, limits)?;
    }
    Ok(())
}
