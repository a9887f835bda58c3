//! `workings build`.

mod difference;
pub mod folder;

use std::path::{Path, PathBuf};

use super::{CallFault, Console, Format, Publisher, SiteFile, Status, check, format::count};
use crate::base::Message;
use crate::project::paths::{cause, files_under, read_file, real_path, with_slashes};
use crate::project::{Detail, Input, Project, inputs};
use crate::render::Options;
use difference::Differences;
use folder::{Folder, Update};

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
    pub fn inputs(&self, out: Option<&Path>) -> Vec<Input> {
        let left_out: Vec<_> = out.into_iter().chain(self.templates.as_deref()).map(real_path).collect();
        inputs::find(&self.paths, &left_out)
    }

    pub fn publisher(&self, project: &Project) -> Result<Publisher, Message> {
        let templates = self.templates.as_deref().map(read_templates).transpose()?.unwrap_or_default();
        Publisher::new(project, Options { student: self.student, templates })
    }
}

/// Editors' backups and files that are not text are passed over.
fn read_templates(folder: &Path) -> Result<Vec<(String, String)>, CallFault> {
    if !folder.is_dir() {
        return Err(CallFault::NoTemplates { path: folder.to_owned() });
    }
    let mut templates = Vec::new();
    for path in files_under(folder).into_iter().filter(|path| !path.to_string_lossy().ends_with(['~', '#'])) {
        let name = with_slashes(path.strip_prefix(folder).unwrap_or(&path));
        let unreadable = |cause| CallFault::UnreadableTemplate { path: path.clone(), cause };
        let bytes = read_file(&path).map_err(|error| unreadable(cause(&error)))?;
        // A byte-order mark overrides the encoding that is named here.
        match encoding_rs::UTF_8.decode(&bytes) {
            (text, _, false) => templates.push((name, text.replace("\r\n", "\n"))),
            (binary, ..) if binary.contains('\0') => {}
            _ => return Err(unreadable("a template must be UTF-8".to_owned())),
        }
    }
    Ok(templates)
}

pub fn run(course: &Course, out: &Path, check: bool, console: &mut Console) -> Result<Status, Message> {
    let project = Project::open(course.inputs(Some(out)), Detail::Notes);
    let publisher = course.publisher(&project)?;
    let templates = course.template_files().into_iter().map(|path| real_path(&path));
    let mut folder = Folder::open(out, project.dependencies().into_iter().chain(templates))?;
    if check {
        let mut differences = Differences::default();
        let status = publish(&project, &publisher, console, |output| differences.add(&mut folder, output))?;
        return Ok(if status == Status::Holds { differences.report(&folder, out, console) } else { status });
    }
    let mut update = Update::begin(folder)?;
    let status = publish(&project, &publisher, console, |output| update.add(output))?;
    if status != Status::Holds {
        console.line("nothing was written");
        return Ok(status);
    }
    let (pages, changes) = (count(publisher.site.pages.len(), "page"), update.commit(console)?);
    console.line(&format!("built {pages} in {}: {changes}", out.display()));
    Ok(status)
}

/// Checks the project, and gives each file of its site to `take` until one is refused.
fn publish(
    project: &Project,
    publisher: &Publisher,
    console: &mut Console,
    mut take: impl FnMut(&SiteFile) -> Result<(), CallFault>,
) -> Result<Status, Message> {
    let mut taken = Ok(());
    let keep = |outputs: Vec<SiteFile>| {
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
