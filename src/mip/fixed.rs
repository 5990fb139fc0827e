//! Fixed-point numbers, in which bounds are recomputed without rounding error.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use crate::cost::Cost;

const FRACTION_BITS: u32 = 32;
const ONE: i128 = 1 << FRACTION_BITS;
const OVERFLOW: &str = "fixed-point overflow";

/// A cost with 32 binary places. Overflow panics in every build, and never wraps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fixed(i128);

impl Fixed {
    pub const ZERO: Fixed = Fixed(0);

    /// Any multiplier gives a valid bound, so this may round, clamp, and turn NaN into 0.
    pub fn near(value: f64) -> Fixed {
        const LARGEST: f64 = (1u64 << 50) as f64;
        Fixed((value.clamp(-LARGEST, LARGEST) * ONE as f64).round() as i128)
    }

    /// The least multiple of `step` that is not below this, within the range of costs.
    pub fn ceil(self, step: Cost) -> Cost {
        let whole = -(-self).0.div_euclid(Fixed::from(step).0) * i128::from(step.0);
        Cost(whole.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }

    /// How many times 2 to the `exponent` fits into this, within the range of an `i64`.
    pub fn floor_to(self, exponent: i32) -> i64 {
        (self.0 >> (FRACTION_BITS as i32 + exponent)).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// `count` times 2 to the `exponent`.
    pub fn from_multiple(count: i64, exponent: i32) -> Fixed {
        Fixed(1 << (FRACTION_BITS as i32 + exponent)) * count
    }

    /// Its value in steps of 2⁻³².
    pub fn units(self) -> i128 {
        self.0
    }

    /// The next number up.
    pub fn successor(self) -> Fixed {
        self + Fixed(1)
    }

    /// How many whole times a positive `step` fits into this.
    pub fn holds(self, step: Fixed) -> i64 {
        i64::try_from(self.0 / step.0).unwrap_or(i64::MAX)
    }
}

impl From<Cost> for Fixed {
    fn from(cost: Cost) -> Fixed {
        Fixed(i128::from(cost.0) << FRACTION_BITS)
    }
}

impl Add for Fixed {
    type Output = Fixed;
    fn add(self, other: Fixed) -> Fixed {
        Fixed(self.0.checked_add(other.0).expect(OVERFLOW))
    }
}

impl Sub for Fixed {
    type Output = Fixed;
    fn sub(self, other: Fixed) -> Fixed {
        Fixed(self.0.checked_sub(other.0).expect(OVERFLOW))
    }
}

impl Mul<i64> for Fixed {
    type Output = Fixed;
    #[inline]
    fn mul(self, times: i64) -> Fixed {
        Fixed(self.0.checked_mul(times.into()).expect(OVERFLOW))
    }
}

impl Neg for Fixed {
    type Output = Fixed;
    fn neg(self) -> Fixed {
        Fixed::ZERO - self
    }
}

impl AddAssign for Fixed {
    fn add_assign(&mut self, other: Fixed) {
        *self = *self + other;
    }
}

impl Sum for Fixed {
    fn sum<I: Iterator<Item = Fixed>>(terms: I) -> Fixed {
        terms.fold(Fixed::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ceilings_are_exact_on_both_sides_of_zero() {
        assert_eq!(Fixed::from(Cost(7)).ceil(Cost(1)), Cost(7));
        assert_eq!(Fixed::from(Cost(7)).successor().ceil(Cost(1)), Cost(8));
        assert_eq!(Fixed::near(-7.5).ceil(Cost(1)), Cost(-7));
        assert_eq!([5.9, 6.0, 6.1].map(|x| Fixed::near(x).ceil(Cost(2))), [6, 6, 8].map(Cost));
        assert_eq!(Fixed::near(f64::NAN), Fixed::ZERO);
    }
}
