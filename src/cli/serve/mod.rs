//! `workings serve`: the site in memory, rebuilt whenever a file that it was made from changes.

mod http;
mod watch;

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex};
use std::thread;

use super::format::{human, junit::escaped, unplaced};
use super::{CallFault, Console, Course, Findings, Format, SiteFile, Status, check};
use crate::base::Message;
use crate::project::{Detail, File, Project, lock};
use crate::report::Report;
use http::Response;
use watch::Watch;

/// The first that is free is taken.
const PORTS: std::ops::RangeInclusive<u16> = 8000..=8020;

#[derive(Default, Hash)]
struct Preview {
    files: BTreeMap<String, Vec<u8>>,
    /// Errors, and failures that have no page to show on.
    problems: String,
    /// A hash of the rest, so a save that changes nothing reloads nothing.
    version: u64,
}

pub fn run(course: &Course, port: Option<u16>, console: &mut Console) -> Result<Status, Message> {
    if let Some(path) = course.paths.iter().find(|path| !path.exists()) {
        return Err(CallFault::NothingToWatch { path: path.clone() }.into());
    }
    let ports = port.map_or(PORTS, |port| port..=port);
    let addresses: Vec<_> = ports.clone().map(|port| (Ipv4Addr::LOCALHOST, port).into()).collect();
    let no_port = |error: std::io::Error| CallFault::NoPort { port: *ports.start(), cause: error.to_string() };
    let listener = TcpListener::bind(addresses.as_slice()).map_err(no_port)?;
    let address = listener.local_addr().map_err(no_port)?;
    let preview = Arc::new(Mutex::new(Preview::default()));
    let mut watch = Watch::new(course, []);
    rebuild(course, &mut watch, &preview, console);
    let served = preview.clone();
    thread::spawn(move || http::serve(&listener, |path| lock(&served).answer(path)));
    console.line(&format!("serving http://{address}/ until Ctrl-C"));
    loop {
        watch.wait_for_change(course);
        rebuild(course, &mut watch, &preview, console);
    }
}

fn rebuild(course: &Course, watch: &mut Watch, preview: &Mutex<Preview>, console: &mut Console) {
    let project = Project::open(course.inputs(None), Detail::Notes);
    let (mut next, mut images) = (Preview::default(), Vec::new());
    let built = course.publisher(&project).and_then(|publisher| {
        let make = |file: &File, report: &mut Report| {
            let outputs = publisher.page(file, report);
            let shown_in_place = !outputs.is_empty() && report.errors.is_empty();
            (outputs, if shown_in_place { String::new() } else { human::file(&Findings::of(report), false) })
        };
        let named = |output: SiteFile| (output.name, output.bytes);
        check::report(&project, Format::Human, console, make, |(outputs, problems)| {
            next.files.extend(outputs.into_iter().map(named));
            next.problems += &problems;
        });
        images.append(&mut lock(&publisher.images));
        publisher.shared().map(|shared| next.files.extend(shared.into_iter().map(named)))
    });
    if let Err(fault) = built {
        next = Preview { files: lock(preview).files.clone(), problems: unplaced("error", fault), version: 0 };
        console.line(&next.problems);
    }
    next.version = BuildHasherDefault::<DefaultHasher>::default().hash_one(&next);
    watch.also([project.dependencies(), images].concat());
    *lock(preview) = next;
}

impl Preview {
    fn answer<'a>(&self, path: &'a str) -> Response<'a> {
        const NO_PAGE: &str = "<!doctype html><title>No page</title><p><a href=\"/\">No such page.</a>";
        let name = if path.is_empty() { "index.html" } else { path };
        match self.files.get(name) {
            Some(page) if name.ends_with(".html") => ("200 OK", name, self.live(&String::from_utf8_lossy(page))),
            Some(bytes) => ("200 OK", name, bytes.clone()),
            // The pages forbid inline scripts.
            None if name == ".reload.js" => ("200 OK", name, include_str!("reload.js").into()),
            None if name == ".version" => ("200 OK", "a.txt", self.version.to_string().into()),
            None => ("404 Not Found", "a.html", self.live(NO_PAGE)),
        }
    }

    /// The page, with the script that reloads it and any problems at its foot.
    fn live(&self, page: &str) -> Vec<u8> {
        let mut extra = format!("<script src=\"/.reload.js\" data-version=\"{}\"></script>", self.version);
        if !self.problems.is_empty() {
            extra += &format!(
                "<pre role=\"alert\" style=\"position:fixed;inset:auto 0 0;margin:0;padding:1em;max-height:35vh;\
                 overflow:auto;background:#301515;color:#fee;font:13px/1.4 monospace;z-index:9\">{}</pre>",
                escaped(self.problems.trim_end())
            );
        }
        let (body, end) = page.split_at(page.rfind("</body>").unwrap_or(page.len()));
        [body, &extra, end].concat().into()
    }
}
