//! Takes away what only lays a formula out: `aligned` and its kin, `&`, `\\` and closing punctuation.

use super::LatexError;
use super::atom::{AtomRow, Gap, Nucleus};
use crate::base::Span;
use crate::syntax::{Parsed, fail};

const ALIGNMENTS: [&str; 9] =
    ["aligned", "align", "split", "gathered", "gather", "equation", "eqnarray", "multline", "displaymath"];

/// The chain as one line. Other environments, such as `cases`, keep their layout.
pub fn one_line(row: AtomRow) -> Parsed<AtomRow> {
    let mut line = AtomRow::new();
    let mut open: Vec<(String, Span)> = Vec::new();
    let (mut others, mut split_brackets) = (0, 0);
    // `broken`: just after `\\`. `fresh`: the line above did not end in an operator, so this may be a new equation.
    let (mut broken, mut fresh, mut gap) = (false, false, Gap::None);
    for mut atom in row {
        match &atom.kind {
            Nucleus::Begin(name) => open.push((name.clone(), atom.span)),
            Nucleus::End(name) if open.pop().is_none_or(|(begun, _)| begun != *name) => {
                return fail(atom.span, LatexError::UnmatchedEnd);
            }
            _ => {}
        }
        match &atom.kind {
            Nucleus::Begin(name) | Nucleus::End(name) if ALIGNMENTS.contains(&name.as_str()) => continue,
            Nucleus::Begin(_) => others += 1,
            Nucleus::End(_) => others -= 1,
            _ if others > 0 => {}
            Nucleus::LineBreak => {
                drop_punctuation(&mut line);
                (broken, gap) = (true, Gap::Wide);
                fresh = line.last().is_some_and(|last| !last.is_relation() && !last.is("+-·×*/"));
                continue;
            }
            Nucleus::Mark('&') if atom.is_bare() => {
                fresh &= !broken;
                continue;
            }
            // A bracket that spans lines is shut with `\right.` on one and opened with `\left.` on the next.
            Nucleus::Close('.') if atom.is_bare() => {
                split_brackets += 1;
                continue;
            }
            Nucleus::Open('.') if split_brackets > 0 => {
                split_brackets -= 1;
                continue;
            }
            Nucleus::Relation(_) if fresh && !broken => return fail(atom.span, LatexError::SecondEquation),
            Nucleus::Relation(_) => fresh = false,
            _ => {}
        }
        atom.gap = atom.gap.max(std::mem::replace(&mut gap, Gap::None));
        broken = false;
        line.push(atom);
    }
    drop_punctuation(&mut line);
    open.pop().map_or(Ok(line), |(_, span)| fail(span, LatexError::UnmatchedBegin))
}

/// Drops one closing mark only, so that `a + ...` is still refused.
fn drop_punctuation(line: &mut AtomRow) {
    line.pop_if(|last| last.is(",.;"));
}
