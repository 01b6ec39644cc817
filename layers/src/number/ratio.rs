//! Arithmetic on ratios in lowest terms. Common factors go first, which keeps the work small (Knuth, section 4.5.1).

use super::long::{self, exact_quotient, gcd};
use super::meter::Meter;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

/// `bottom` is positive.
pub(crate) fn reduced<M: Meter>(meter: &mut M, top: &BigInt, bottom: &BigInt) -> Result<BigRational, M::Stop> {
    let (top, bottom) = cancel(meter, top, bottom)?;
    Ok(BigRational::new_raw(top, bottom))
}

/// Both without their common factor.
fn cancel<M: Meter>(meter: &mut M, a: &BigInt, b: &BigInt) -> Result<(BigInt, BigInt), M::Stop> {
    let common = gcd(meter, a, b)?;
    if common.is_one() {
        return Ok((a.clone(), b.clone()));
    }
    Ok((exact_quotient(meter, a, &common)?, exact_quotient(meter, b, &common)?))
}

pub(crate) fn sum<M: Meter>(meter: &mut M, a: &BigRational, b: &BigRational) -> Result<BigRational, M::Stop> {
    let common = gcd(meter, a.denom(), b.denom())?;
    let a_own = exact_quotient(meter, a.denom(), &common)?;
    let b_own = exact_quotient(meter, b.denom(), &common)?;
    let top = long::product(meter, a.numer(), &b_own)? + long::product(meter, b.numer(), &a_own)?;
    let (top, common) = cancel(meter, &top, &common)?;
    let own = long::product(meter, &a_own, &b_own)?;
    Ok(BigRational::new_raw(top, long::product(meter, &own, &common)?))
}

pub(crate) fn product<M: Meter>(meter: &mut M, a: &BigRational, b: &BigRational) -> Result<BigRational, M::Stop> {
    let (a_top, b_bottom) = cancel(meter, a.numer(), b.denom())?;
    let (b_top, a_bottom) = cancel(meter, b.numer(), a.denom())?;
    Ok(BigRational::new_raw(long::product(meter, &a_top, &b_top)?, long::product(meter, &a_bottom, &b_bottom)?))
}
