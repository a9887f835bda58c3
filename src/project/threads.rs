//! Threads with room for deep recursion, and parallel work whose results arrive in order.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Builder};

/// Address space only: pages are committed as they are touched.
const STACK_BYTES: usize = 256 << 20;

/// How far the workers may run ahead of the slowest, which bounds the results held in memory.
const WINDOW: usize = 64;

pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let thread = Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        thread.expect("the system can start a thread").join().unwrap_or_else(|panic| panic::resume_unwind(panic))
    })
}

/// The result of `work`, or the text of its panic.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        text.unwrap_or("no details").to_owned()
    })
}

/// No lock here guards an invariant that a panic could break.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Queue<T, Sink> {
    started: usize,
    delivered: usize,
    early: BTreeMap<usize, T>,
    sink: Sink,
    abandoned: bool,
}

/// Gives `work(0)`, `work(1)`, … to `sink` in that order.
///
/// The caller, which is on a large stack, is the first worker, so one item starts no thread. Workers never steal
/// each other's items, so one may wait for a file that another is checking.
pub fn in_order<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync, sink: impl FnMut(T) + Send) {
    let queue = Mutex::new(Queue { started: 0, delivered: 0, early: BTreeMap::new(), sink, abandoned: false });
    let room = Condvar::new();
    let take_items = || {
        loop {
            let full = |queue: &mut Queue<T, _>| !queue.abandoned && queue.started >= queue.delivered + WINDOW;
            let mut state = room.wait_while(lock(&queue), full).unwrap_or_else(PoisonError::into_inner);
            let index = state.started;
            if index == count || state.abandoned {
                return;
            }
            state.started += 1;
            drop(state);
            let result = work(index);
            let state = &mut *lock(&queue);
            state.early.insert(index, result);
            while let Some(result) = state.early.remove(&state.delivered) {
                (state.sink)(result);
                state.delivered += 1;
            }
            room.notify_all();
        }
    };
    let worker = || {
        if let Err(panic) = panic::catch_unwind(AssertUnwindSafe(take_items)) {
            lock(&queue).abandoned = true;
            room.notify_all();
            panic::resume_unwind(panic);
        }
    };
    let workers = if count > 1 { thread::available_parallelism().map_or(1, usize::from).min(count) } else { 1 };
    thread::scope(|scope| {
        for _ in 1..workers {
            // Where the system refuses a thread, the others do its share.
            let _ = Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker);
        }
        worker();
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_arrive_in_order() {
        let mut results = Vec::new();
        in_order(1000, |index| index * 2, |result| results.push(result));
        assert_eq!(results, (0..1000).map(|index| index * 2).collect::<Vec<_>>());
    }

    #[test]
    fn a_panic_in_one_item_does_not_leave_the_others_waiting() {
        assert!(contained(|| in_order(1000, |index| assert_ne!(index, 3), |()| {})).is_err());
    }

    #[test]
    fn a_panic_gives_its_text() {
        assert_eq!(contained(|| panic!("out of {}", "range")).unwrap_err(), "out of range");
    }
}
