//! Cuts the graph of `use` down to one with no cycle and no path past the limit.

use super::{File, FileFault};
use crate::base::Limit;

#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    /// At this place on the trail.
    Open(usize),
    /// With the length of its longest chain of uses.
    Done(usize),
}

/// Replaces each `use` that cannot be followed by the fault that says why.
pub fn cut(files: &mut [File]) {
    let mut visits = vec![Visit::Unseen; files.len()];
    for file in 0..files.len() {
        visit(file, files, &mut visits, &mut Vec::new());
    }
}

/// The trail holds each open file with the `use` by which it was left.
fn visit(file: usize, files: &mut [File], visits: &mut [Visit], trail: &mut Vec<(usize, usize)>) -> usize {
    match visits[file] {
        Visit::Done(depth) => return depth,
        Visit::Open(start) => {
            cut_cycle(&trail[start..], files);
            return 0;
        }
        Visit::Unseen => visits[file] = Visit::Open(trail.len()),
    }
    let mut deepest = 0;
    for edge in 0..files[file].uses.len() {
        let Ok(target) = files[file].uses[edge].target else { continue };
        trail.push((file, edge));
        let depth = visit(target, files, visits, trail) + 1;
        trail.pop();
        let used = &mut files[file].uses[edge];
        if used.target.is_ok() {
            deepest = deepest.max(depth);
            if let Err(limit) = Limit::UseDepth.allow(depth) {
                used.target = Err(FileFault::TooDeep { path: used.written.clone(), limit });
            }
        }
    }
    visits[file] = Visit::Done(deepest);
    deepest
}

/// Every file of the cycle gets the error, since any of them may be the one to repair.
fn cut_cycle(cycle: &[(usize, usize)], files: &mut [File]) {
    const NAMED: usize = 8;
    let name = |&(file, _): &(usize, usize)| format!("`{}`", files[file].path.display());
    let names = Vec::from_iter(cycle.iter().take(NAMED).map(name)).join(" → ");
    let names = format!("{names}{} → {}", if cycle.len() > NAMED { " → …" } else { "" }, name(&cycle[0]));
    for &(file, edge) in cycle {
        files[file].uses[edge].target = Err(FileFault::Cycle { files: names.clone() });
    }
}
