//! Arithmetic that says so when a result does not fit.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overflow;

/// `i128::MIN` counts as an overflow, so that every result can be negated.
fn fitting(result: Option<i128>) -> Result<i128, Overflow> {
    result.filter(|&result| result != i128::MIN).ok_or(Overflow)
}

#[inline]
pub fn add(a: i128, b: i128) -> Result<i128, Overflow> {
    fitting(a.checked_add(b))
}

#[inline]
pub fn mul(a: i128, b: i128) -> Result<i128, Overflow> {
    // Nearly all numbers are small, and a checked product of wide ones is slow.
    match (i32::try_from(a), i32::try_from(b)) {
        (Ok(a), Ok(b)) => Ok((i64::from(a) * i64::from(b)).into()),
        _ => fitting(a.checked_mul(b)),
    }
}

pub fn gcd(a: i128, b: i128) -> i128 {
    let (mut a, mut b) = (a.abs(), b.abs());
    while b != 0 {
        // Dividing wide numbers is slow too.
        let narrow = u64::try_from(a).ok().zip(u64::try_from(b).ok());
        (a, b) = (b, narrow.map_or_else(|| a % b, |(a, b)| (a % b).into()));
    }
    a
}
