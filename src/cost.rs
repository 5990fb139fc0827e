//! Exact numbers: integer costs inside, decimals at the border.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::error::{Error, Result};

/// A whole number of an instance's [`Unit`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cost(pub i64);

impl Cost {
    pub const ZERO: Cost = Cost(0);
    /// Readers refuse a longer edge, so that no sum of edges can overflow.
    pub const MAX_EDGE: Cost = Cost(100_000_000_000);

    pub fn as_f64(self) -> f64 {
        self.0 as f64
    }
}

/// A demand or a capacity: a whole number of an instance's [`Unit`] for loads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Load(pub i64);

impl Load {
    pub const ZERO: Load = Load(0);

    pub fn as_f64(self) -> f64 {
        self.0 as f64
    }

    /// How many vehicles this load fills, or begins to fill.
    pub fn vehicles(self, capacity: Load) -> usize {
        (self.0 as u64).div_ceil(capacity.0.max(1) as u64) as usize
    }
}

macro_rules! arithmetic {
    ($quantity:ident) => {
        impl Add for $quantity {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $quantity {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl Mul<i64> for $quantity {
            type Output = Self;
            fn mul(self, times: i64) -> Self {
                Self(self.0 * times)
            }
        }

        impl Neg for $quantity {
            type Output = Self;
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl AddAssign for $quantity {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $quantity {
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Sum for $quantity {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::ZERO, Add::add)
            }
        }
    };
}

arithmetic!(Cost);
arithmetic!(Load);

/// What a cost of 1 is in the input's terms: ten to the power of minus `decimals`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Unit {
    pub decimals: u32,
}

impl Unit {
    pub const WHOLE: Unit = Unit { decimals: 0 };

    /// The most decimals that can be asked for, and to which costs are kept unless they are all tiny.
    pub const MAX_DECIMALS: u32 = 9;

    /// Refuses a `--decimals` beyond [`Self::MAX_DECIMALS`].
    pub fn check_decimals(decimals: Option<u32>) -> Result<()> {
        match decimals {
            Some(decimals) if decimals > Self::MAX_DECIMALS => Err(Error::usage(
                "--decimals is too large",
                format!("give at most {}", Self::MAX_DECIMALS),
            )),
            _ => Ok(()),
        }
    }

    /// Finds the coarsest unit that keeps all these amounts exact.
    pub fn fitting<'a>(amounts: impl IntoIterator<Item = &'a Decimal>) -> Unit {
        Unit { decimals: amounts.into_iter().map(|amount| amount.decimals).max().unwrap_or(0) }
    }

    /// Converts a demand or a capacity, which this unit has to keep exact.
    pub fn load(self, amount: Decimal) -> Result<Load> {
        debug_assert!(amount.decimals <= self.decimals, "{amount} would be rounded");
        match self.floor(amount) {
            units if units <= Cost::MAX_EDGE => Ok(Load(units.0)),
            _ => Err(Error::too_large(
                format!("the load {amount} cannot be kept to {} decimals", self.decimals),
                "round the demands, or use a larger unit",
            )),
        }
    }

    /// The cost of an edge, rounded up.
    pub fn edge_cost(self, value: Decimal) -> Result<Cost> {
        let units = value.ceil_scaled(self.decimals);
        if units > Cost::MAX_EDGE.0.into() {
            let cause = format!("the cost {value} cannot be kept to {} decimals", self.decimals);
            return Err(Error::too_large(
                cause,
                "round costs up with --decimals N, or use a larger unit",
            ));
        }
        Ok(Cost(units as i64))
    }

    /// Gives a cost in the input's terms.
    pub fn express(self, cost: Cost) -> Decimal {
        Decimal::new(cost.0.into(), self.decimals)
    }

    /// The largest cost that does not exceed `value`.
    pub fn floor(self, value: Decimal) -> Cost {
        let units = value.floor_scaled(self.decimals);
        Cost(units.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }
}

/// An exact decimal number, such as a cost or a radius in the input's units.
///
/// It has up to 18 digits before the point and keeps 18 after it.
///
/// ```
/// let radius: tourbound::Decimal = "12.50".parse()?;
/// assert_eq!(radius.to_string(), "12.5");
/// assert!(radius < 13.into());
/// # Ok::<(), tourbound::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// The number is `digits` over ten to the `decimals`. The digits end in 0 only if `decimals` is
    /// 0, so that equal numbers have equal fields.
    digits: i128,
    decimals: u32,
}

impl Decimal {
    const PLACES: u32 = 18;

    pub(crate) fn new(mut digits: i128, mut decimals: u32) -> Decimal {
        while decimals > 0 && digits % 10 == 0 {
            digits /= 10;
            decimals -= 1;
        }
        Decimal { digits, decimals }
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().expect("a decimal is a valid float")
    }

    /// A floating-point number within a few units of the last place, found quickly.
    pub(crate) fn approximate(self) -> f64 {
        self.digits as f64 / 10f64.powi(self.decimals as i32)
    }

    pub(crate) fn decimals(self) -> u32 {
        self.decimals
    }

    /// Adds two numbers. Their sum has to stay within 18 digits.
    pub(crate) fn plus(self, other: Decimal) -> Decimal {
        let decimals = self.decimals.max(other.decimals);
        Decimal::new(self.floor_scaled(decimals) + other.floor_scaled(decimals), decimals)
    }

    pub(crate) fn half(self) -> Decimal {
        Decimal::new(self.digits * 5, self.decimals + 1)
    }

    pub(crate) fn is_negative(self) -> bool {
        self.digits < 0
    }

    /// This number times ten to the `decimals`, rounded down.
    pub(crate) fn floor_scaled(self, decimals: u32) -> i128 {
        match decimals.checked_sub(self.decimals) {
            Some(more) => self.digits * 10i128.pow(more),
            None => self.digits.div_euclid(10i128.pow(self.decimals - decimals)),
        }
    }

    /// This number times ten to the `decimals`, rounded up.
    pub(crate) fn ceil_scaled(self, decimals: u32) -> i128 {
        -Decimal { digits: -self.digits, ..self }.floor_scaled(decimals)
    }

    /// This number times ten to the `decimals`, rounded half up.
    pub(crate) fn round_scaled(self, decimals: u32) -> i128 {
        (self.floor_scaled(decimals + 1) + 5).div_euclid(10)
    }

    /// Reads `12`, `-0.5` or `1.25e+03`.
    pub(crate) fn parse(text: &str) -> Option<Decimal> {
        if let Ok(whole) = text.parse::<i32>() {
            return Some(Decimal { digits: whole.into(), decimals: 0 });
        }
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, i64::from(exponent.parse::<i16>().ok()?)),
            None => (text, 0),
        };
        let (sign, unsigned) = match mantissa.strip_prefix(['-', '−']) {
            Some(rest) => (-1, rest),
            None => (1, mantissa.strip_prefix('+').unwrap_or(mantissa)),
        };
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let mut scaled = 0i128;
        let mut place = whole.len() as i64 + exponent + i64::from(Self::PLACES);
        for character in whole.chars().chain(fraction.chars()) {
            let digit = i128::from(character.to_digit(10)?);
            place -= 1;
            if digit > 0 && place >= i64::from(2 * Self::PLACES) {
                return None;
            }
            if digit > 0 && place >= 0 {
                scaled += digit * 10i128.pow(place as u32);
            }
        }
        Some(Decimal::new(sign * scaled, Self::PLACES))
    }
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Decimal {
        Decimal::new(whole.into(), 0)
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Decimal> {
        Decimal::parse(text.trim()).ok_or_else(|| {
            Error::input(format!("`{text}` is not a number"), "write it like 12 or 12.5")
        })
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Decimal) -> Ordering {
        self.floor_scaled(Self::PLACES).cmp(&other.floor_scaled(Self::PLACES))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Decimal) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.decimals as usize;
        let mut text = format!("{:01$}", self.digits.abs(), places + 1);
        if places > 0 {
            text.insert(text.len() - places, '.');
        }
        f.pad_integral(self.digits >= 0, "", &text)
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match i64::try_from(self.digits) {
            Ok(whole) if self.decimals == 0 => serializer.serialize_i64(whole),
            _ => serializer.serialize_f64(self.to_f64()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_number_is_read_exactly() {
        for (text, plain) in [
            ("12", "12"),
            ("+0012.500", "12.5"),
            ("-.05", "-0.05"),
            ("1.25e+03", "1250"),
            ("125E-4", "0.0125"),
            ("7.", "7"),
            ("0e999", "0"),
        ] {
            assert_eq!(Decimal::parse(text).unwrap().to_string(), plain);
        }
    }

    #[test]
    fn words_and_huge_numbers_are_not_decimals() {
        for text in ["", ".", "-", "nan", "inf", "1,5", "1.2.3", "1e", "1e18", "--1", "1e99999"] {
            assert_eq!(Decimal::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_unit_rounds_down_and_back_exactly() {
        let cents = Unit { decimals: 2 };
        assert_eq!(cents.floor(Decimal::parse("0.299").unwrap()), Cost(29));
        assert_eq!(serde_json::to_string(&cents.express(Cost(3212))).unwrap(), "32.12");
        assert_eq!(serde_json::to_string(&cents.express(Cost(300))).unwrap(), "3");
    }
}
