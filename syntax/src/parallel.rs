//! Shares the work on a large file among a few threads.

use std::sync::LazyLock;
use std::thread;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::limits::STACK_SIZE;

/// Each reserves a deep stack, and more would gain little.
const MOST_THREADS: usize = 4;

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| pool(MOST_THREADS));

/// A thread for each core. Under a tight memory limit they may not start, and the caller does the work.
pub fn pool(most_threads: usize) -> Option<ThreadPool> {
    let threads = thread::available_parallelism().map_or(1, usize::from).min(most_threads);
    ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build().ok()
}

/// The results, in order. A batch must be worth handing over, and fewer than two stay on this thread.
pub fn map<Item: Sync, Output: Send>(
    items: &[Item],
    items_a_batch: usize,
    work: impl Fn(&Item) -> Output + Sync,
) -> Vec<Output> {
    let shared = || {
        let batches = items.par_iter().with_min_len(items_a_batch).with_max_len(items_a_batch);
        batches.map(&work).collect()
    };
    if items.len() >= 2 * items_a_batch {
        // A caller that shares out many files has threads already.
        if rayon::current_thread_index().is_some() {
            return shared();
        }
        if let Some(pool) = &*POOL {
            return pool.install(shared);
        }
    }
    items.iter().map(work).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_keep_their_order_however_they_are_shared() {
        for count in [0, 1, 13, 14, 10_003] {
            let items = Vec::from_iter(0..count);
            assert_eq!(super::map(&items, 7, |item| *item), items);
            let nested = super::map(&[1, 2, 3], 1, |factor| super::map(&items, 7, |item| item * factor));
            assert_eq!(nested, [1, 2, 3].map(|factor| Vec::from_iter((0..count).map(|item| item * factor))));
        }
    }
}
