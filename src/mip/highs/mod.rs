//! The calls that the `highs` crate lacks. This folder holds all the unsafe code.
//!
//! Every call passes a live model, owned by a [`highs::Model`], and arrays of the lengths that the
//! C interface documents; the wrappers take those lengths from the model itself or assert them.
#![allow(unsafe_code)]

mod lp;
mod milp;

pub(super) use lp::{Basis, BasisStatus, Lp, LpStatus, Vector};
pub(crate) use milp::Event;
pub(super) use milp::{Failed, solve_milp, write_model};

use highs_sys::{HighsInt, STATUS_ERROR};

/// HiGHS refuses an edit only if our call is malformed.
#[track_caller]
fn accepted(status: HighsInt) {
    assert_ne!(status, STATUS_ERROR, "HiGHS refused a call");
}

fn int(count: usize) -> HighsInt {
    HighsInt::try_from(count).expect("the model fits HiGHS's index type")
}
