//! Takes away what only lays a formula out: `aligned` and its kin, `&`, `\\` and closing punctuation.

use super::Parsed;
use super::atom::{Gap, Kind, Row};
use crate::base::{Diagnostic, Span};

const ALIGNMENTS: [&str; 9] =
    ["aligned", "align", "split", "gathered", "gather", "equation", "eqnarray", "multline", "displaymath"];

/// The chain as one line. Other environments, such as `cases`, keep their layout.
pub fn one_line(row: Row) -> Parsed<Row> {
    let mut line = Row::new();
    let mut open: Vec<(String, Span)> = Vec::new();
    let (mut others, mut split_brackets) = (0, 0);
    // Just after `\\`; and on a line that does not visibly carry on from the one above.
    let (mut broken, mut fresh, mut gap) = (false, false, Gap::None);
    for mut atom in row {
        match &atom.kind {
            Kind::Begin(name) => {
                open.push((name.clone(), atom.span));
                if ALIGNMENTS.contains(&name.as_str()) {
                    continue;
                }
                others += 1;
            }
            Kind::End(name) => {
                if open.pop().is_none_or(|(begun, _)| begun != *name) {
                    return Err(Diagnostic::new(atom.span, "this `\\end` matches no `\\begin`"));
                }
                if ALIGNMENTS.contains(&name.as_str()) {
                    continue;
                }
                others -= 1;
            }
            _ if others > 0 => {}
            Kind::LineBreak => {
                drop_punctuation(&mut line);
                (broken, gap) = (true, Gap::Wide);
                fresh = line.last().is_some_and(|last| !last.is_relation() && !last.is("+-·×*/"));
                continue;
            }
            Kind::Mark('&') if atom.is_bare() => {
                fresh &= !broken;
                continue;
            }
            // A bracket that spans lines is shut with `\right.` on one and opened with `\left.` on the next.
            Kind::Close('.') if atom.is_bare() => {
                split_brackets += 1;
                continue;
            }
            Kind::Open('.') if split_brackets > 0 => {
                split_brackets -= 1;
                continue;
            }
            Kind::Relation(_) if fresh && !broken => {
                let error = Diagnostic::new(atom.span, "this line starts a second equation");
                return Err(error.hint("give each equation a statement of its own; a chain goes on with `&=`"));
            }
            Kind::Relation(_) => fresh = false,
            _ => {}
        }
        atom.gap = atom.gap.max(std::mem::replace(&mut gap, Gap::None));
        broken = false;
        line.push(atom);
    }
    if let Some((_, span)) = open.pop() {
        return Err(Diagnostic::new(span, "this `\\begin` has no `\\end`"));
    }
    drop_punctuation(&mut line);
    Ok(line)
}

/// One mark only: three dots stand for something.
fn drop_punctuation(line: &mut Row) {
    line.pop_if(|last| last.is(",.;"));
}
