//! `workings serve`: the site in memory, rebuilt whenever a file that it was made from changes.

mod http;
mod watch;

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::thread;

use super::build::Course;
use super::console::Console;
use super::format::{Format, human, junit::escaped};
use super::{Status, check};
use crate::project::findings::Findings;
use crate::project::run::Detail;
use crate::project::site::Output;
use crate::project::threads::lock;
use crate::project::{File, Project};
use crate::report::Report;
use http::Response;
use watch::Watch;

/// The first that is free is taken.
const PORTS: std::ops::RangeInclusive<u16> = 8000..=8020;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    course: Course,
    /// The port on 127.0.0.1, or 0 for any [default: 8000, or the next that is free]
    #[arg(long, short)]
    port: Option<u16>,
}

#[derive(Default, Hash)]
struct Preview {
    files: BTreeMap<String, Vec<u8>>,
    /// Errors, and failures that have no page to show on.
    trouble: String,
    /// A hash of the rest, so a save that changes nothing reloads nothing.
    version: u64,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, String> {
    let course = &arguments.course;
    if let Some(path) = course.paths.iter().find(|path| !path.exists()) {
        return Err(format!("cannot watch `{}`: there is no such file or folder", path.display()));
    }
    let listener = listen(arguments.port)?;
    let address = listener.local_addr().map_err(|error| error.to_string())?;
    let preview = Arc::new(Mutex::new(Preview::default()));
    let mut watch = Watch::new(course);
    rebuild(course, &mut watch, &preview, console);
    let served = preview.clone();
    thread::spawn(move || http::serve(&listener, |path| lock(&served).answer(path)));
    console.line(&format!("serving http://{address}/ until Ctrl-C"));
    loop {
        watch.wait_for_change();
        rebuild(course, &mut watch, &preview, console);
    }
}

fn listen(port: Option<u16>) -> Result<TcpListener, String> {
    let ports = port.map_or(PORTS, |port| port..=port);
    let addresses: Vec<_> = ports.clone().map(|port| (Ipv4Addr::LOCALHOST, port).into()).collect();
    TcpListener::bind(addresses.as_slice())
        .map_err(|error| format!("cannot listen on port {}: {error}; choose another with `--port`", ports.start()))
}

fn rebuild(course: &Course, watch: &mut Watch, preview: &Mutex<Preview>, console: &mut Console) {
    let project = Project::open(course.inputs(None), Detail::Notes);
    let mut images = Vec::new();
    let mut next = build(course, &project, &mut images, console).unwrap_or_else(|sentence| {
        let trouble = format!("error: {sentence}");
        console.line(&trouble);
        Preview { files: lock(preview).files.clone(), trouble, version: 0 }
    });
    let mut hasher = DefaultHasher::new();
    next.hash(&mut hasher);
    next.version = hasher.finish();
    watch.also([project.dependencies(), images].concat());
    *lock(preview) = next;
}

fn build(
    course: &Course,
    project: &Project,
    images: &mut Vec<PathBuf>,
    console: &mut Console,
) -> Result<Preview, String> {
    let publisher = course.publisher(project)?;
    let mut preview = Preview::default();
    let make = |file: &File, report: &mut Report| {
        let outputs = publisher.page(file, report);
        let shown_in_place = !outputs.is_empty() && report.errors.is_empty();
        (outputs, if shown_in_place { String::new() } else { human::file(&Findings::of(report), false) })
    };
    let named = |output: Output| (output.name, output.bytes);
    check::report(project, Format::Human, console, make, |(outputs, trouble)| {
        preview.files.extend(outputs.into_iter().map(named));
        preview.trouble += &trouble;
    });
    *images = publisher.images();
    preview.files.extend(publisher.shared()?.into_iter().map(named));
    Ok(preview)
}

impl Preview {
    fn answer(&self, path: &str) -> Response {
        let name = if path.is_empty() { "index.html" } else { path };
        let media_type = http::media_type(name);
        match self.files.get(name) {
            Some(page) if name.ends_with(".html") => self.live("200 OK", &String::from_utf8_lossy(page)),
            Some(bytes) => Response { status: "200 OK", media_type, body: bytes.clone() },
            // The pages forbid inline scripts.
            None if name == ".reload.js" => {
                Response { status: "200 OK", media_type, body: include_str!("reload.js").into() }
            }
            None if name == ".version" => Response::text("200 OK", &self.version.to_string()),
            None => {
                self.live("404 Not Found", "<!doctype html><title>No page</title><p><a href=\"/\">No such page.</a>")
            }
        }
    }

    /// The page, with the script that reloads it and any trouble at its foot.
    fn live(&self, status: &'static str, page: &str) -> Response {
        let mut extra = format!("<script src=\"/.reload.js\" data-version=\"{}\"></script>", self.version);
        if !self.trouble.is_empty() {
            extra += &format!(
                "<pre role=\"alert\" style=\"position:fixed;inset:auto 0 0;margin:0;padding:1em;max-height:35vh;\
                 overflow:auto;background:#301515;color:#fee;font:13px/1.4 monospace;z-index:9\">{}</pre>",
                escaped(self.trouble.trim_end())
            );
        }
        let (body, end) = page.split_at(page.rfind("</body>").unwrap_or(page.len()));
        Response { status, media_type: http::media_type("a.html"), body: [body, &extra, end].concat().into() }
    }
}
