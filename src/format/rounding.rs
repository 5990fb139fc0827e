//! Numbers with more digits than can be kept, as programs write their floats.

use super::Warnings;
use crate::cost::{Cost, Decimal, Unit};
use crate::error::Result;

/// The largest number keeps so many significant digits, however small it is.
const SIGNIFICANT_DIGITS: u32 = 6;

/// How large and how fine some numbers are. None of them is negative.
#[derive(Default)]
pub(super) struct Extent {
    largest: Decimal,
    decimals: u32,
}

/// The unit in which numbers are kept, and how they get there.
#[derive(Clone, Copy, Default)]
pub(super) struct Rounding {
    pub unit: Unit,
    /// Whether the user chose the unit. Then costs are rounded up.
    is_chosen: bool,
}

impl Extent {
    pub fn add(&mut self, number: Decimal) {
        self.largest = self.largest.max(number);
        self.decimals = self.decimals.max(number.decimals());
    }

    /// Keeps the numbers exactly if that can be done. Otherwise they are rounded to as many decimals
    /// as fit, such that `headroom` times the largest still does not overflow.
    pub fn rounding(&self, what: &str, headroom: usize, warnings: &mut Warnings) -> Rounding {
        let units = |decimals| self.largest.ceil_scaled(decimals);
        let is_significant =
            |&decimals: &u32| units(decimals) >= 10i128.pow(SIGNIFICANT_DIGITS - 1);
        let mut finer = Unit::MAX_DECIMALS..self.decimals;
        let most = finer.find(is_significant).unwrap_or(self.decimals);
        let limit = i128::from(Cost::MAX_EDGE.0);
        if most == self.decimals && units(most) <= limit {
            return Rounding { unit: Unit { decimals: most }, is_chosen: false };
        }
        let least = 10i128.pow(SIGNIFICANT_DIGITS + 1);
        let limit = (i128::from(i64::MAX) / headroom.max(1) as i128).clamp(least, limit);
        let decimals = (0..=most).rev().find(|&decimals| units(decimals) <= limit).unwrap_or(0);
        if decimals < self.decimals {
            let cause =
                format!("the {what} have too many digits, and are rounded to {decimals} decimals");
            warnings.add(cause, "round them in the file to choose for yourself");
        }
        Rounding { unit: Unit { decimals }, is_chosen: false }
    }
}

impl FromIterator<Decimal> for Extent {
    fn from_iter<I: IntoIterator<Item = Decimal>>(numbers: I) -> Extent {
        let mut extent = Extent::default();
        for number in numbers {
            extent.add(number);
        }
        extent
    }
}

impl Rounding {
    /// What `--decimals` asks for.
    pub fn up_to(decimals: u32) -> Rounding {
        Rounding { unit: Unit { decimals }, is_chosen: true }
    }

    /// A cost in whole units.
    pub fn cost(self, number: Decimal) -> Result<Cost> {
        self.unit.edge_cost(self.apply(number))
    }

    pub fn apply(self, number: Decimal) -> Decimal {
        let decimals = self.unit.decimals;
        match self.is_chosen {
            _ if number.decimals() <= decimals => number,
            true => Decimal::new(number.ceil_scaled(decimals), decimals),
            false => Decimal::new(number.round_scaled(decimals), decimals),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rounded(numbers: &[&str], headroom: usize) -> (Vec<String>, usize) {
        let numbers = numbers.iter().map(|text| text.parse::<Decimal>().unwrap());
        let mut warnings = Warnings::default();
        let rounding =
            Extent::from_iter(numbers.clone()).rounding("costs", headroom, &mut warnings);
        (numbers.map(|number| rounding.apply(number).to_string()).collect(), warnings.take().len())
    }

    #[test]
    fn what_fits_is_kept_exactly() {
        assert_eq!(rounded(&["99.123456789", "3"], usize::MAX).0, ["99.123456789", "3"]);
        assert_eq!(rounded(&["0.0000000000012"], 1), (vec!["0.0000000000012".to_owned()], 0));
    }

    #[test]
    fn long_floats_are_rounded_to_the_nearest() {
        let (numbers, warnings) = rounded(&["0.30000000000000004", "1850.1234567890123"], 1);
        assert_eq!(numbers, ["0.3", "1850.1234568"]);
        assert_eq!(warnings, 1);
    }

    #[test]
    fn six_significant_digits_are_always_kept() {
        assert_eq!(rounded(&["1.23456789012e-7"], 1).0, ["0.000000123457"]);
        assert_eq!(rounded(&["1850.1234567890123"], usize::MAX).0, ["1850.123"]);
    }
}
