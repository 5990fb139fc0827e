//! What bin packing says about the vehicles that demands need.

use crate::cost::Load;

/// The dual feasible functions u(1) to u(k) are tried for this k.
const DUAL_FUNCTIONS: i64 = 8;

/// A lower bound on the vehicles for these demands: the best of Martello and Toth's L2, and of the
/// first family of Fekete and Schepers's dual feasible functions. It sorts the demands.
pub(crate) fn fewest_vehicles(demands: &mut [Load], capacity: Load) -> usize {
    let total: Load = demands.iter().copied().sum();
    let mut bound = total.vehicles(capacity).max(usize::from(!demands.is_empty()));
    for k in 1..=DUAL_FUNCTIONS {
        // A demand counts for the whole (k + 1)-ths of a vehicle that it exceeds, and k of them fit.
        let parts = demands.iter().map(|demand| (demand.0 * (k + 1) - 1).max(0) / capacity.0);
        bound = bound.max((parts.sum::<i64>() as usize).div_ceil(k as usize));
    }
    // Demands below a threshold are left out, and those that leave less room count as full.
    demands.sort_unstable();
    let mut counted = total;
    let mut large = demands.len();
    for small in 0..demands.partition_point(|&demand| demand * 2 <= capacity) {
        while demands[large - 1] + demands[small] > capacity {
            large -= 1;
            counted += capacity - demands[large];
        }
        bound = bound.max(counted.vehicles(capacity));
        counted -= demands[small];
    }
    bound
}

/// A knapsack in which no item has the size 0, so that every route that keeps filling it ends.
pub(crate) struct PositiveSizes {
    pub capacity: i64,
    /// The sizes that were not 0 are multiplied by this.
    pub scale: i64,
}

impl PositiveSizes {
    /// The same sets of items fit as with the given sizes and capacity.
    pub fn new(sizes: &[i64], capacity: i64) -> PositiveSizes {
        let zeros = sizes.iter().filter(|&&size| size == 0).count() as i64;
        let scale = zeros + 1;
        PositiveSizes { capacity: capacity * scale + zeros, scale }
    }

    /// The size in this knapsack of an item that had the given one.
    pub fn size(&self, given: i64) -> i64 {
        (given * self.scale).max(1)
    }
}
