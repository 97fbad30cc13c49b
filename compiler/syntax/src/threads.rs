//! Scoped threads behind `dyn`, since each closure that is spawned directly adds much code to compile.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::Builder;

/// Enough for tree-sitter, and for freeing its trees.
const HELPER_STACK_BYTES: usize = 64 << 20;

/// Calls `work` on each index below `count` at once: 0 here, and each other on a thread of its own. Where the
/// system refuses a thread, its call is made here afterwards.
pub fn side_by_side(count: usize, work: &(dyn Fn(usize) + Sync)) {
    spread(count, HELPER_STACK_BYTES, work, work);
}

/// Runs `work` on a thread with a stack of that size, and waits for it.
pub(crate) fn with_stack(bytes: usize, work: &mut (dyn FnMut() + Send)) {
    let work = Mutex::new(work);
    spread(2, bytes, &|_| locked(&work)(), &|index| {
        assert!(index == 0, "the system refused a thread for the MOOT compiler");
    });
}

/// A panic elsewhere is passed on by whoever waits for that thread, so a poisoned lock needs no second report.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn spread(count: usize, stack_bytes: usize, elsewhere: &(dyn Fn(usize) + Sync), here: &dyn Fn(usize)) {
    std::thread::scope(|scope| {
        let mut threads = Vec::new();
        for index in 1..count {
            let builder = Builder::new().stack_size(stack_bytes);
            threads.push((index, builder.spawn_scoped(scope, move || elsewhere(index))));
        }
        here(0);
        for (index, thread) in threads {
            match thread {
                Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(_) => here(index),
            }
        }
    });
}
