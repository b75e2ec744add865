//! Shares out a batch among the threads of a run.

use rayon::prelude::*;

/// Fewer items than this are not worth waking a thread.
const LEAST_SHARE: usize = if cfg!(test) { 2 } else { 1 << 12 };
const SHARES_PER_THREAD: usize = 4;

/// How many of a batch's items go to one task. Outside a run's threads, all do.
pub(super) fn share_for(items: usize) -> usize {
    let threads = rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads());
    items.div_ceil(if threads == 1 { 1 } else { SHARES_PER_THREAD * threads }).max(LEAST_SHARE)
}

/// Works on all shares side by side.
pub(super) fn each<S: Send, T: Send>(
    shares: impl IntoIterator<Item = S>,
    work: impl Fn(S) -> T + Send + Sync,
) -> Vec<T> {
    let shares: Vec<S> = shares.into_iter().collect();
    if shares.len() <= 1 {
        return shares.into_iter().map(work).collect();
    }
    // One instance of rayon's plumbing serves every caller, which keeps the build short.
    let mut slots: Vec<(Option<S>, Option<T>)> =
        shares.into_iter().map(|share| (Some(share), None)).collect();
    let mut jobs: Vec<_> = slots.iter_mut().map(|(share, done)| || *done = share.take().map(&work)).collect();
    run_all(jobs.iter_mut().map(|job| job as &mut Job).collect());
    drop(jobs);
    slots.into_iter().filter_map(|(_, done)| done).collect()
}

type Job<'a> = dyn FnMut() + Send + 'a;

fn run_all(jobs: Vec<&mut Job>) {
    jobs.into_par_iter().with_max_len(1).for_each(|job| job());
}
