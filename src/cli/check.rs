//! Checking and reporting, which every command shares.

use super::{Console, Findings, Format, Status, Tally, console, format};
use crate::project::{File, Project};
use crate::report::Report;

/// Checks the project and prints what it finds. `make` sees each report first and may add to its errors;
/// `keep` gets what was made, in order.
pub fn report<T: Send>(
    project: &Project,
    format: Format,
    console: &mut Console,
    make: impl Fn(&File, &mut Report) -> T + Sync,
    mut keep: impl FnMut(T),
) -> Status {
    let [opening, between, closing] = format.frame();
    let (colour, mut total, mut done) = (console.colour, Tally::default(), 0);
    let digest = |file: &File, mut report: Report| {
        let made = make(file, &mut report);
        let findings = Findings::of(&report);
        (made, (file.listed || !findings.holds()).then(|| (format.file(&findings, colour), findings)))
    };
    project.run(digest, |(made, told)| {
        if let Some((text, findings)) = told {
            console.print(&format!("{}{text}", if total.files == 0 { opening } else { between }));
            total = total.with(&findings);
        }
        keep(made);
        done += 1;
        console.progress(done, project.files.len());
    });
    console.print(closing);
    match format {
        Format::Human | Format::Github => console.line(&format::summary(total)),
        Format::Json | Format::Junit if total.claims + total.errors == 0 => console::complain(&format::summary(total)),
        Format::Json | Format::Junit => {}
    }
    match total {
        Tally { errors: 1.., .. } => Status::Error,
        Tally { failing: 1.., .. } => Status::Fails,
        _ => Status::Holds,
    }
}
