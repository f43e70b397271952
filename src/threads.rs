//! Work on all cores, with results that do not depend on how many there are.

use std::sync::mpsc::sync_channel;
use std::thread;

/// The number of threads worth running.
pub(crate) fn count() -> usize {
    static COUNT: std::sync::LazyLock<usize> =
        std::sync::LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    *COUNT
}

/// Runs `work` on the job numbers `0..jobs` in parallel, and hands the results to `take` in order.
///
/// Each thread holds at most two results at a time. The first error of `take` ends the work.
pub(crate) fn map_in_order<T: Send, E>(
    jobs: usize,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let threads = count().min(jobs).max(1);
    let work = &work;
    thread::scope(|scope| {
        // This thread does the first share, and that of any thread that cannot be started.
        let spawn = |first: usize| {
            let (sender, receiver) = sync_channel(1);
            let share = move || {
                (first..jobs)
                    .step_by(threads)
                    .all(|job| sender.send(work(job)).is_ok())
            };
            thread::Builder::new()
                .spawn_scoped(scope, share)
                .ok()
                .map(|_| receiver)
        };
        let shares: Vec<_> = std::iter::once(None)
            .chain((1..threads).map(spawn))
            .collect();
        (0..jobs).try_for_each(|job| match &shares[job % threads] {
            Some(receiver) => take(receiver.recv().expect("a worker panicked")),
            None => take(work(job)),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_until_the_first_error() {
        let mut seen = Vec::new();
        let take = |square| {
            seen.push(square);
            if square == 25 { Err("stop") } else { Ok(()) }
        };
        assert_eq!(map_in_order(100, |job| job * job, take), Err("stop"));
        assert_eq!(seen, [0, 1, 4, 9, 16, 25]);
    }
}
