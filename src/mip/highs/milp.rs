//! HiGHS's own MIP solver, watched as it runs, and its file writers.

use std::ffi::{CString, c_char, c_int, c_void};
use std::io;
use std::path::Path;

use highs::{HighsModelStatus, Model};
use highs_sys::*;

use super::{accepted, int};

pub(crate) enum Event {
    /// The columns' values in a new best solution.
    Solution(Vec<f64>),
    Progress {
        bound: f64,
        nodes: u64,
    },
}

/// Returns false to interrupt the solver. It must not panic.
type Watcher<'a> = &'a mut dyn FnMut(Event) -> bool;

pub(in crate::mip) fn solve_milp(mut model: Model, mut watcher: Watcher) {
    let highs = model.as_mut_ptr();
    // The watcher outlives the run, and a model set to one thread calls it from this thread only.
    model.set_option("threads", 1);
    unsafe {
        accepted(Highs_setCallback(highs, Some(relay), (&raw mut watcher).cast()));
        accepted(Highs_startCallback(highs, kHighsCallbackMipImprovingSolution));
        accepted(Highs_startCallback(highs, kHighsCallbackMipInterrupt));
    }
    let solved = match model.try_solve() {
        Ok(solved) => solved,
        Err(status) => panic!("HiGHS failed on a compact model: {status:?}"),
    };
    if solved.primal_solution_status() == highs::HighsSolutionStatus::Feasible {
        watcher(Event::Solution(solved.get_solution().columns().to_vec()));
    }
    if let Ok(bound) = solved.double_info_value(c"mip_dual_bound") {
        let nodes = solved.int_info_value(c"mip_node_count").unwrap_or(0).max(0) as u64;
        let is_empty = matches!(
            solved.status(),
            HighsModelStatus::Infeasible | HighsModelStatus::ObjectiveBound
        );
        watcher(Event::Progress { bound: if is_empty { f64::INFINITY } else { bound }, nodes });
    }
}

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
        let go_on = watcher(Event::Progress { bound: output.mip_dual_bound, nodes });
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
