//! `workings build`.

mod difference;

use std::path::PathBuf;

use super::console::Console;
use super::format::{Format, count};
use super::{Status, check};
use crate::project::output::{Folder, Update};
use crate::project::paths::{files_under, real_path};
use crate::project::run::Detail;
use crate::project::site::{Output, Publisher};
use crate::project::{Project, inputs};
use crate::render::Options;
use difference::Differences;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    course: Course,
    /// Where the notes go
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Write nothing; fail with a diff if DIR is not what the build would give
    #[arg(long)]
    check: bool,
}

/// What `build` and `serve` make a site from.
#[derive(clap::Args)]
pub struct Course {
    /// Files or folders
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Leave out the answers of exercises
    #[arg(long)]
    student: bool,
    /// Templates that override or extend the built-in ones
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
}

impl Course {
    pub fn template_files(&self) -> Vec<PathBuf> {
        self.templates.iter().flat_map(|folder| files_under(folder)).collect()
    }

    /// Markdown among the templates is not a lecture.
    pub fn inputs(&self, out: Option<&PathBuf>) -> Vec<inputs::Input> {
        let left_out: Vec<_> = out.into_iter().chain(&self.templates).map(|folder| real_path(folder)).collect();
        inputs::find(&self.paths, &left_out)
    }

    pub fn publisher(&self, project: &Project) -> Result<Publisher, String> {
        let templates = self.templates.as_deref().map(inputs::read_templates).transpose()?.unwrap_or_default();
        Publisher::new(project, Options { student: self.student, templates })
    }
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, String> {
    let Arguments { course, out, check } = arguments;
    let project = Project::open(course.inputs(Some(out)), Detail::Notes);
    let publisher = course.publisher(&project)?;
    let templates = course.template_files().into_iter().map(|path| real_path(&path));
    let folder = Folder::open(out, project.dependencies().into_iter().chain(templates))?;
    if *check {
        let mut differences = Differences::from(folder);
        let status = publish(&project, &publisher, console, |output| differences.add(output))?;
        return Ok(if status == Status::Holds { differences.report(out, console) } else { status });
    }
    let mut update = Update::begin(folder)?;
    let status = publish(&project, &publisher, console, |output| update.add(output))?;
    if status != Status::Holds {
        console.line("nothing was written");
        return Ok(status);
    }
    let changes = update.commit()?;
    for path in changes.kept {
        console.line(&format!("warning: `{}` is no longer built, and stays because it was edited", path.display()));
    }
    let pages = count(project.files().iter().filter(|file| file.page.is_some()).count(), "page");
    let removed = if changes.removed > 0 { format!(", {} removed", changes.removed) } else { String::new() };
    console.line(&format!("built {pages} in {}: {} written{removed}", out.display(), count(changes.written, "file")));
    Ok(status)
}

/// Checks the project, and gives each file of its site to `take` until one is refused.
fn publish(
    project: &Project,
    publisher: &Publisher,
    console: &mut Console,
    mut take: impl FnMut(&Output) -> Result<(), String> + Send,
) -> Result<Status, String> {
    let mut taken = Ok(());
    let keep = |outputs: Vec<Output>| {
        if taken.is_ok() {
            taken = outputs.iter().try_for_each(&mut take);
        }
    };
    let status = check::report(project, Format::Human, console, |file, report| publisher.page(file, report), keep);
    taken?;
    if status == Status::Holds {
        publisher.shared()?.iter().try_for_each(take)?;
    }
    Ok(status)
}
