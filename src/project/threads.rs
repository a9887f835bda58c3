//! Threads with room for deep recursion, and parallel work whose results arrive in order.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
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

/// Gives `work(0)`, `work(1)`, … to `sink` in that order. Call it on a large stack: one item starts no thread.
///
/// Workers never steal each other's items, so one may wait for a file that another is checking.
pub fn in_order<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync, sink: impl FnMut(T)) {
    // A worker takes an index and, under the same lock, queues the channel on which that result will come.
    let (queue, queued) = mpsc::sync_channel(WINDOW);
    let indices = Mutex::new(0..count);
    let take = || {
        let (mut indices, (sender, receiver)) = (lock(&indices), mpsc::sync_channel(1));
        let index = indices.next()?;
        queue.send(receiver).ok().map(|()| (index, sender))
    };
    let worker = || std::iter::from_fn(take).for_each(|(index, sender)| drop(sender.send(work(index))));
    let workers = if count > 1 { thread::available_parallelism().map_or(1, usize::from).min(count) } else { 0 };
    thread::scope(|scope| {
        // Where the system refuses a thread, the others do its share.
        match (0..workers).flat_map(|_| Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker)).count() {
            0 => (0..count).map(&work).for_each(sink),
            // After a panic a result never comes. The queue is then dropped, which stops the other workers.
            _ => queued.into_iter().take(count).map_while(|result| result.recv().ok()).for_each(sink),
        }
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
    fn a_panic_in_the_sink_does_not_leave_the_workers_waiting() {
        assert!(contained(|| in_order(1000, |index| index, |index| assert_ne!(index, 3))).is_err());
    }

    #[test]
    fn a_panic_gives_its_text() {
        assert_eq!(contained(|| panic!("out of {}", "range")).unwrap_err(), "out of range");
    }
}
