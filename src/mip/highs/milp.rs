//! HiGHS's own MIP solver, watched as it runs, and its file writers.

use std::ffi::{CString, c_char, c_int, c_void};
use std::io;
use std::path::Path;

use highs::{HighsModelStatus, HighsSolutionStatus, Model, SolvedModel};
use highs_sys::*;

use super::{accepted, int};

/// What HiGHS's MIP solver reports as it runs.
pub(crate) enum Event {
    /// The columns' values in a new best solution.
    Solution(Vec<f64>),
    /// The dual bound, which is +∞ if no solution is below the cutoff, and the nodes so far.
    Progress { bound: f64, nodes: u64 },
}

/// Returns false to interrupt the solver. It must not panic.
type Watcher<'a> = &'a mut dyn FnMut(Event) -> bool;

/// HiGHS gave up, as it can on numbers of very different sizes. That says nothing about the model.
#[derive(Debug)]
pub(in crate::mip) struct Failed;

/// Solves the model on this thread, and tells the watcher of solutions and bounds.
pub(in crate::mip) fn solve_milp(mut model: Model, mut watcher: Watcher) -> Result<(), Failed> {
    let highs = model.as_mut_ptr();
    // The watcher outlives the run, and a model set to one thread calls it from this thread only.
    model.set_option("threads", 1);
    unsafe {
        accepted(Highs_setCallback(highs, Some(relay), (&raw mut watcher).cast()));
        accepted(Highs_startCallback(highs, kHighsCallbackMipImprovingSolution));
        accepted(Highs_startCallback(highs, kHighsCallbackMipInterrupt));
    }
    let solved = model.try_solve().map_err(|_| Failed)?;
    if solved.primal_solution_status() == HighsSolutionStatus::Feasible {
        watcher(Event::Solution(solved.get_solution().columns().to_vec()));
    }
    let bound = match solved.status() {
        HighsModelStatus::Infeasible | HighsModelStatus::ObjectiveBound => f64::INFINITY,
        HighsModelStatus::ModelEmpty => return Ok(()),
        // The limit on nodes counts as one on solutions.
        HighsModelStatus::Optimal
        | HighsModelStatus::ReachedSolutionLimit
        | HighsModelStatus::ReachedInterrupt => {
            solved.double_info_value(c"mip_dual_bound").map_err(|_| Failed)?
        }
        _ => return Err(Failed),
    };
    watcher(Event::Progress { bound, nodes: node_count(&solved) });
    Ok(())
}

/// The count has 64 bits, so the `highs` crate's getter for integers refuses it.
fn node_count(solved: &SolvedModel) -> u64 {
    let mut nodes = 0;
    unsafe { Highs_getInt64InfoValue(solved.as_ptr(), c"mip_node_count".as_ptr(), &mut nodes) };
    nodes.max(0) as u64
}

/// The callback that HiGHS gets. `watcher` points at the [`Watcher`] of the run.
unsafe extern "C" fn relay(
    kind: c_int,
    _message: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    watcher: *mut c_void,
) {
    let (watcher, output) = unsafe { (&mut *watcher.cast::<Watcher>(), &*output) };
    if kind == kHighsCallbackMipInterrupt {
        let nodes = output.mip_node_count.max(0) as u64;
        // Only a run that ends well may say that there is no solution.
        let bound = Some(output.mip_dual_bound).filter(|bound| bound.is_finite());
        let go_on = watcher(Event::Progress { bound: bound.unwrap_or(f64::NEG_INFINITY), nodes });
        if let Some(input) = unsafe { input.as_mut() } {
            input.user_interrupt = c_int::from(!go_on);
        }
    } else if !output.mip_solution.is_null() {
        let length = output.mip_solution_size as usize;
        let values = unsafe { std::slice::from_raw_parts(output.mip_solution, length) };
        watcher(Event::Solution(values.to_vec()));
    }
}

/// Writes LP or MPS, by the path's extension.
pub(in crate::mip) fn write_model(
    mut model: Model,
    column_names: &[String],
    row_names: &[String],
    path: &Path,
) -> io::Result<()> {
    let highs = model.as_mut_ptr();
    for (column, name) in column_names.iter().enumerate() {
        let name = CString::new(name.as_str())?;
        accepted(unsafe { Highs_passColName(highs, int(column), name.as_ptr()) });
    }
    for (row, name) in row_names.iter().enumerate() {
        let name = CString::new(name.as_str())?;
        accepted(unsafe { Highs_passRowName(highs, int(row), name.as_ptr()) });
    }
    let path = CString::new(path.as_os_str().as_encoded_bytes())?;
    match unsafe { Highs_writeModel(highs, path.as_ptr()) } {
        STATUS_ERROR => Err(io::Error::other("HiGHS could not write the model")),
        _ => Ok(()),
    }
}
