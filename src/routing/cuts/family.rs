//! The families of cuts that users can switch off.

use crate::choice::choices;

choices! {
    /// A family of cuts on the deadheading.
    pub enum CutFamily ("cut family") {
        /// Where an odd number of tasks cross, so does a vehicle that serves none.
        Odd = "odd",
        /// Enough vehicles come and go for the demand inside.
        Capacity = "capacity",
    }
}
