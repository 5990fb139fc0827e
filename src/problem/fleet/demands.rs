//! What there is to carry, and how much a vehicle takes.

use rand::Rng;

use crate::cost::{Decimal, Load, Unit};
use crate::error::{Error, Result};
use crate::problem::streets::Streets;

/// Demands and a capacity, as whole numbers of one unit. The capacity is positive, and a demand may
/// exceed it.
#[derive(Clone, Debug)]
pub(crate) struct Demands {
    /// There is an amount for each edge, or for each of its sides, and then, if there are stops, for each
    /// vertex. Off the streets there are only vertices. It is 0 where nothing is to be served.
    pub amounts: Vec<Load>,
    pub capacity: Load,
    unit: Unit,
}

impl Demands {
    pub fn new(demands: &[Decimal], capacity: Decimal) -> Result<Demands> {
        if capacity <= Decimal::default() {
            return Err(Error::usage(format!("the capacity is {capacity}"), "make it positive"));
        }
        let unit = Unit::fitting(demands.iter().chain([&capacity]));
        let demands = demands.iter().map(|&demand| unit.load(demand)).collect::<Result<_>>()?;
        Ok(Demands { amounts: demands, capacity: unit.load(capacity)?, unit })
    }

    /// Puts demands from 1 to 20 on the required edges. By default a vehicle has room for about 10
    /// of them.
    pub fn random(streets: &Streets, capacity: Option<Decimal>, seed: u64) -> Result<Demands> {
        let mut random = crate::run::random(seed, 1);
        let capacity = capacity.unwrap_or(100.into());
        let largest = capacity.floor_scaled(0).clamp(1, 20) as i64;
        let demands = streets.network.edges().map(|edge| match streets.required[edge] {
            true => Decimal::from(random.random_range(1..=largest)),
            false => Decimal::default(),
        });
        Demands::new(&demands.collect::<Vec<_>>(), capacity)
    }

    pub fn total(&self) -> Load {
        self.amounts.iter().copied().sum()
    }

    pub fn express(&self, load: Load) -> Decimal {
        Decimal::new(load.0.into(), self.unit.decimals)
    }
}
