//! The calls of HiGHS's C interface that the `highs` crate does not wrap.
#![allow(unsafe_code, reason = "callbacks and changes of many rows are only in the C interface")]

use std::ffi::{c_char, c_int, c_void};

use highs::{Model, SolvedModel};
use highs_sys::{
    Highs_addRows, Highs_deleteRowsByMask, Highs_setCallback, Highs_startCallback, HighsCallbackDataIn,
    HighsCallbackDataOut, HighsInt, kHighsCallbackMipInterrupt, kHighsCallbackMipSolution,
    kHighsCallbackSimplexInterrupt,
};

use super::floats::FloatRow;

/// What HiGHS says while it runs.
pub(super) enum Event<'a> {
    /// It found these values.
    Solution(&'a [f64]),
    /// It can be stopped now. A MIP has proven this bound.
    Pause(f64),
}

/// Says whether to stop. Only the answer to a pause counts. It must not panic.
type Listener<'a> = &'a mut dyn FnMut(Event) -> bool;

/// Solves a model on this thread; `None` if HiGHS reports an error.
pub(super) fn solve(mut model: Model, mut listener: Listener) -> Option<SolvedModel> {
    model.set_option("threads", 1);
    // SAFETY: the pointer is a live instance. `listener` outlives the solve, after which the callback
    // is removed or the instance is gone. With one thread, HiGHS calls it from this one.
    unsafe {
        Highs_setCallback(model.as_mut_ptr(), Some(relay), (&raw mut listener).cast());
        for kind in [kHighsCallbackMipSolution, kHighsCallbackMipInterrupt, kHighsCallbackSimplexInterrupt] {
            Highs_startCallback(model.as_mut_ptr(), kind);
        }
    }
    let mut solved = model.try_solve().ok()?;
    // SAFETY: the pointer is a live instance, and setting a callback turns all kinds off.
    unsafe { Highs_setCallback(solved.as_mut_ptr(), None, std::ptr::null_mut()) };
    Some(solved)
}

unsafe extern "C" fn relay(
    kind: c_int,
    _message: *const c_char,
    said: *const HighsCallbackDataOut,
    answer: *mut HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: `solve` passed the listener. HiGHS passes valid data with each of the three kinds.
    let (listener, said) = unsafe { (&mut *listener.cast::<Listener>(), &*said) };
    if kind != kHighsCallbackMipSolution {
        let bound = if kind == kHighsCallbackMipInterrupt { said.mip_dual_bound } else { f64::NEG_INFINITY };
        let stop = listener(Event::Pause(bound));
        // SAFETY: an interrupt callback comes with a place for the answer.
        unsafe { (*answer).user_interrupt = stop.into() };
    } else if !said.mip_solution.is_null() {
        // SAFETY: the solution has that many values, and lives through the call.
        let values =
            unsafe { std::slice::from_raw_parts(said.mip_solution, said.mip_solution_size as usize) };
        listener(Event::Solution(values));
    }
}

/// Deletes the rows that `doomed` names. The others keep their order.
pub(super) fn delete_rows(model: &mut Model, doomed: impl Fn(usize) -> bool) {
    let mut mask: Vec<HighsInt> = (0..model.num_rows()).map(|row| doomed(row).into()).collect();
    // SAFETY: the pointer is a live instance, and the mask has an entry for each of its rows.
    unsafe { Highs_deleteRowsByMask(model.as_mut_ptr(), mask.as_mut_ptr()) };
}

/// Adds rows in one go: each addition takes time in proportion to the whole model.
pub(super) fn add_rows(model: &mut Model, rows: &[FloatRow]) -> Option<()> {
    let (mins, maxes): (Vec<f64>, Vec<f64>) = rows.iter().map(|row| (row.min, row.max)).unzip();
    let (mut starts, mut columns, mut factors) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows {
        starts.push(HighsInt::try_from(columns.len()).ok()?);
        columns.extend(row.terms.iter().map(|&(column, _)| column as HighsInt));
        factors.extend(row.terms.iter().map(|&(_, factor)| factor));
    }
    let (row_count, term_count) = (rows.len().try_into().ok()?, columns.len().try_into().ok()?);
    // SAFETY: the pointer is a live instance. Three arrays have an entry for each row, and two for each
    // term. HiGHS itself checks the columns.
    let status = unsafe {
        let (model, mins, maxes) = (model.as_mut_ptr(), mins.as_ptr(), maxes.as_ptr());
        Highs_addRows(
            model,
            row_count,
            mins,
            maxes,
            term_count,
            starts.as_ptr(),
            columns.as_ptr(),
            factors.as_ptr(),
        )
    };
    (status != highs_sys::STATUS_ERROR).then_some(())
}
