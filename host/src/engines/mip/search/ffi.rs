//! HiGHS, through its C interface: the only one with callbacks, dual rays and changes of many rows.
#![allow(unsafe_code, reason = "HiGHS is a C library")]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;

use highs_sys as sys;
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut, HighsInt};

use super::floats::FloatRow;
use crate::engines::mip::program::Column;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Optimal,
    Infeasible,
    /// The bound passed the option `objective_bound`.
    CutOff,
    OutOfIterations,
    Interrupted,
    Failed,
}

/// Hears a MIP's solve. It must not panic.
pub(super) trait Listener {
    fn solution(&mut self, values: &[f64]);

    /// Hears the proven bound, and the iterations and nodes so far. Says whether to stop.
    fn pause(&mut self, bound: f64, iterations: u64, nodes: u64) -> bool;

    /// A solution from elsewhere.
    fn suggest(&mut self) -> Option<Vec<f64>>;
}

/// A model to minimise. Each call below passes a live instance, and arrays of the sizes that it states or
/// that the instance has; HiGHS itself checks the indices.
pub(super) struct Highs {
    raw: *mut c_void,
    columns: usize,
    rows: usize,
}

pub(super) struct Basis(Vec<HighsInt>, Vec<HighsInt>);

/// Rows in the solver's layout.
#[derive(Default)]
struct Packed {
    mins: Vec<f64>,
    maxes: Vec<f64>,
    starts: Vec<HighsInt>,
    columns: Vec<HighsInt>,
    factors: Vec<f64>,
}

impl Packed {
    fn new(rows: &[FloatRow]) -> Option<Self> {
        let mut packed = Self::default();
        for row in rows {
            packed.mins.push(row.min);
            packed.maxes.push(row.max);
            packed.starts.push(packed.columns.len() as HighsInt);
            packed.columns.extend(row.terms.iter().map(|&(column, _)| column as HighsInt));
            packed.factors.extend(row.terms.iter().map(|&(_, factor)| factor));
        }
        HighsInt::try_from(packed.columns.len().max(rows.len())).ok().map(|_| packed)
    }
}

fn succeeded(status: HighsInt) -> Option<()> {
    (status != sys::STATUS_ERROR).then_some(())
}

impl Highs {
    /// Unless `is_integral`, it is the linear relaxation. `None` if HiGHS refuses it.
    pub fn new(columns: &[Column], costs: &[f64], rows: &[FloatRow], is_integral: bool) -> Option<Self> {
        assert_eq!(columns.len(), costs.len());
        // SAFETY: it takes no arguments.
        let mut own = Self { raw: unsafe { sys::Highs_create() }, columns: columns.len(), rows: rows.len() };
        own.switch(c"output_flag", false);
        own.set_count(c"threads", 1);
        let (mins, maxes): (Vec<f64>, Vec<f64>) =
            columns.iter().map(|one| (one.min as f64, one.max as f64)).unzip();
        let kinds: Vec<HighsInt> = columns.iter().map(|one| (is_integral && one.integer).into()).collect();
        let packed = Packed::new(rows)?;
        // SAFETY: see the type.
        let status = unsafe {
            sys::Highs_passMip(
                own.raw,
                columns.len().try_into().ok()?,
                rows.len() as HighsInt,
                packed.columns.len() as HighsInt,
                sys::MATRIX_FORMAT_ROW_WISE,
                sys::OBJECTIVE_SENSE_MINIMIZE,
                0.0,
                costs.as_ptr(),
                mins.as_ptr(),
                maxes.as_ptr(),
                packed.mins.as_ptr(),
                packed.maxes.as_ptr(),
                packed.starts.as_ptr(),
                packed.columns.as_ptr(),
                packed.factors.as_ptr(),
                if kinds.contains(&1) { kinds.as_ptr() } else { std::ptr::null() },
            )
        };
        succeeded(status).map(|()| own)
    }

    pub fn switch(&mut self, option: &CStr, value: bool) {
        // SAFETY: see the type.
        unsafe { sys::Highs_setBoolOptionValue(self.raw, option.as_ptr(), value.into()) };
    }

    pub fn set_count(&mut self, option: &CStr, value: u64) {
        let value = value.try_into().unwrap_or(HighsInt::MAX);
        // SAFETY: see the type.
        unsafe { sys::Highs_setIntOptionValue(self.raw, option.as_ptr(), value) };
    }

    pub fn set_real(&mut self, option: &CStr, value: f64) {
        // SAFETY: see the type.
        unsafe { sys::Highs_setDoubleOptionValue(self.raw, option.as_ptr(), value) };
    }

    pub fn set_word(&mut self, option: &CStr, value: &CStr) {
        // SAFETY: see the type.
        unsafe { sys::Highs_setStringOptionValue(self.raw, option.as_ptr(), value.as_ptr()) };
    }

    pub fn solve(&mut self) -> Ending {
        // SAFETY: see the type.
        match unsafe { succeeded(sys::Highs_run(self.raw)).map(|()| sys::Highs_getModelStatus(self.raw)) } {
            Some(sys::MODEL_STATUS_OPTIMAL) => Ending::Optimal,
            Some(sys::MODEL_STATUS_INFEASIBLE | sys::MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE) => {
                Ending::Infeasible
            }
            Some(sys::MODEL_STATUS_OBJECTIVE_BOUND) => Ending::CutOff,
            Some(sys::MODEL_STATUS_REACHED_ITERATION_LIMIT) => Ending::OutOfIterations,
            Some(sys::MODEL_STATUS_REACHED_INTERRUPT) => Ending::Interrupted,
            _ => Ending::Failed,
        }
    }

    /// Solves a linear program, and asks after each iteration whether to stop. `stop` must not panic.
    pub fn solve_until(&mut self, mut stop: &dyn Fn() -> bool) -> Ending {
        // SAFETY: as in `solve_heard`.
        unsafe {
            sys::Highs_setCallback(self.raw, Some(ask_to_stop), (&raw mut stop).cast());
            sys::Highs_startCallback(self.raw, sys::kHighsCallbackSimplexInterrupt);
            let ending = self.solve();
            sys::Highs_setCallback(self.raw, None, null_mut());
            ending
        }
    }

    pub fn solve_heard(&mut self, mut listener: &mut dyn Listener) -> Ending {
        let kinds = [
            sys::kHighsCallbackMipSolution,
            sys::kHighsCallbackMipInterrupt,
            sys::kHighsCallbackCallbackMipUserSolution,
        ];
        // SAFETY: `listener` outlives the solve, after which the callback is removed. With one thread,
        // HiGHS calls it from this one.
        unsafe {
            sys::Highs_setCallback(self.raw, Some(relay), (&raw mut listener).cast());
            for kind in kinds {
                sys::Highs_startCallback(self.raw, kind);
            }
            let ending = self.solve();
            sys::Highs_setCallback(self.raw, None, null_mut());
            ending
        }
    }

    pub fn objective(&self) -> f64 {
        // SAFETY: see the type.
        unsafe { sys::Highs_getObjectiveValue(self.raw) }
    }

    /// Those of the last solve.
    pub fn iterations(&self) -> u64 {
        let mut count = 0;
        // SAFETY: see the type.
        unsafe { sys::Highs_getIntInfoValue(self.raw, c"simplex_iteration_count".as_ptr(), &mut count) };
        count.max(0) as u64
    }

    /// The values of the columns, and the prices of the rows. They are 0 where the solve left none.
    pub fn solution(&self) -> (Vec<f64>, Vec<f64>) {
        let (mut values, mut prices) = (vec![0.0; self.columns], vec![0.0; self.rows]);
        // SAFETY: see the type.
        unsafe {
            sys::Highs_getSolution(self.raw, values.as_mut_ptr(), null_mut(), null_mut(), prices.as_mut_ptr())
        };
        (values, prices)
    }

    /// Multipliers of the rows that are to show why they cannot all hold.
    pub fn dual_ray(&mut self) -> Option<Vec<f64>> {
        let (mut has_ray, mut ray) = (0, vec![0.0; self.rows]);
        // SAFETY: see the type.
        succeeded(unsafe { sys::Highs_getDualRay(self.raw, &mut has_ray, ray.as_mut_ptr()) })?;
        (has_ray != 0).then_some(ray)
    }

    pub fn basis(&self) -> Basis {
        let mut basis = Basis(vec![0; self.columns], vec![0; self.rows]);
        // SAFETY: see the type.
        unsafe { sys::Highs_getBasis(self.raw, basis.0.as_mut_ptr(), basis.1.as_mut_ptr()) };
        basis
    }

    pub fn restore(&mut self, basis: &Basis) {
        assert_eq!((basis.0.len(), basis.1.len()), (self.columns, self.rows));
        // SAFETY: see the type.
        unsafe { sys::Highs_setBasis(self.raw, basis.0.as_ptr(), basis.1.as_ptr()) };
    }

    /// The next solve starts afresh.
    pub fn forget(&mut self) {
        // SAFETY: see the type.
        unsafe { sys::Highs_clearSolver(self.raw) };
    }

    /// Sets the ranges of some columns, which must ascend.
    pub fn set_ranges(&mut self, ranges: impl Iterator<Item = (usize, [f64; 2])>) {
        let split = ranges.map(|(column, [min, max])| (column as HighsInt, min, max));
        let (columns, mins, maxes): (Vec<_>, Vec<_>, Vec<_>) = split.collect();
        let count = columns.len() as HighsInt;
        // SAFETY: see the type.
        unsafe {
            sys::Highs_changeColsBoundsBySet(self.raw, count, columns.as_ptr(), mins.as_ptr(), maxes.as_ptr())
        };
    }

    /// Deletes the rows that `doomed` names. The others keep their order.
    pub fn delete_rows(&mut self, doomed: impl Fn(usize) -> bool) {
        let mut mask: Vec<HighsInt> = (0..self.rows).map(|row| doomed(row).into()).collect();
        // SAFETY: see the type.
        self.rows = unsafe {
            sys::Highs_deleteRowsByMask(self.raw, mask.as_mut_ptr());
            sys::Highs_getNumRow(self.raw) as usize
        };
    }

    /// Adds rows in one go: each addition takes time in proportion to the whole model.
    pub fn add_rows(&mut self, rows: &[FloatRow]) -> Option<()> {
        let Packed { mins, maxes, starts, columns, factors } = Packed::new(rows)?;
        let (count, terms) = (rows.len() as HighsInt, columns.len() as HighsInt);
        // SAFETY: see the type.
        unsafe {
            let (mins, maxes, starts) = (mins.as_ptr(), maxes.as_ptr(), starts.as_ptr());
            let status = sys::Highs_addRows(
                self.raw,
                count,
                mins,
                maxes,
                terms,
                starts,
                columns.as_ptr(),
                factors.as_ptr(),
            );
            self.rows = sys::Highs_getNumRow(self.raw) as usize;
            succeeded(status)
        }
    }
}

impl Drop for Highs {
    fn drop(&mut self) {
        // SAFETY: the instance is not used again.
        unsafe { sys::Highs_destroy(self.raw) };
    }
}

unsafe extern "C" fn ask_to_stop(
    _kind: c_int,
    _message: *const c_char,
    _said: *const HighsCallbackDataOut,
    answer: *mut HighsCallbackDataIn,
    stop: *mut c_void,
) {
    // SAFETY: `solve_until` passed the function, and its one kind comes with a place for the answer.
    unsafe { (*answer).user_interrupt = (*stop.cast::<&dyn Fn() -> bool>())().into() };
}

unsafe extern "C" fn relay(
    kind: c_int,
    _message: *const c_char,
    said: *const HighsCallbackDataOut,
    answer: *mut HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: `solve_heard` passed the listener. HiGHS passes valid data with each of the three kinds.
    let (listener, said) = unsafe { (&mut *listener.cast::<&mut dyn Listener>(), &*said) };
    if kind == sys::kHighsCallbackMipInterrupt {
        let [iterations, nodes] =
            [said.mip_total_lp_iterations, said.mip_node_count].map(|own| own.max(0) as u64);
        let stop = listener.pause(said.mip_dual_bound, iterations, nodes);
        // SAFETY: this kind comes with a place for the answer.
        unsafe { (*answer).user_interrupt = stop.into() };
    } else if kind == sys::kHighsCallbackCallbackMipUserSolution {
        if let Some(values) = listener.suggest() {
            // SAFETY: so does this one, and HiGHS copies the values if there is one for each column.
            unsafe { sys::Highs_setCallbackSolution(answer, values.len() as HighsInt, values.as_ptr()) };
        }
    } else if !said.mip_solution.is_null() {
        // SAFETY: the solution has that many values, and lives through the call.
        listener.solution(unsafe {
            std::slice::from_raw_parts(said.mip_solution, said.mip_solution_size as usize)
        });
    }
}
