//! The files of one run: finds them, follows their uses, and checks each once. It prints nothing.
//!
//! A survey settles which file uses which before any is checked. So cycles and depth never depend on the timing of
//! threads, a thread that waits for a used file cannot deadlock, and only the exports of used files are kept.

mod fault;
mod graph;
pub mod inputs;
pub mod manifest;
pub mod paths;
pub mod run;
pub mod threads;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::base::{Diagnostic, Message, Source, Span};
use crate::report::Report;
use crate::syntax::{self, tree::ItemKind, tree::StatementKind};
pub use fault::FileFault;
pub use inputs::Input;
use paths::{cause, real_path};
pub use run::Detail;
use run::{Exports, Library};
pub use threads::{contained, in_order, lock, on_large_stack};

/// How much text is kept from the survey for checking. Beyond it a file is read again, so that memory stays flat.
const KEPT_BYTES: usize = 1 << 20;

/// The text of a file, or why there is none.
type Loaded = Result<Arc<Source>, FileFault>;

pub struct Project {
    /// The listed files in order, and then those that are only used.
    pub files: Vec<File>,
    by_real_path: FxHashMap<PathBuf, usize>,
    by_path: FxHashMap<PathBuf, usize>,
    /// The files that are only cited, by real path.
    cited: Mutex<FxHashMap<PathBuf, Loaded>>,
    /// What unlisted files are spelled relative to; nothing where the user gave absolute paths.
    base: Option<PathBuf>,
    detail: Detail,
}

#[derive(Default)]
pub struct File {
    /// Its `Source::path`.
    pub path: PathBuf,
    /// Its identity: absolute, with links followed.
    pub real_path: PathBuf,
    pub listed: bool,
    pub page: Option<String>,
    /// Why the survey found nothing to check, or its text if that was kept.
    source: Option<Loaded>,
    uses: Vec<Use>,
    is_used: bool,
    /// Set for a used file only.
    shared: OnceLock<Shared>,
}

struct Shared {
    exports: Result<Arc<Exports>, FileFault>,
    /// Kept until `run` reaches the file.
    report: Mutex<Report>,
}

struct Use {
    written: String,
    target: Result<usize, FileFault>,
}

impl Project {
    /// Call it, and `run`, on a large stack.
    pub fn open(inputs: Vec<Input>, detail: Detail) -> Project {
        let is_relative = inputs.first().is_some_and(|input| input.path.is_relative());
        let mut project = Project {
            files: Vec::new(),
            by_real_path: FxHashMap::default(),
            by_path: FxHashMap::default(),
            cited: Mutex::default(),
            base: if is_relative { Path::new(".").canonicalize().ok() } else { None },
            detail,
        };
        for Input { path, page, source } in inputs {
            project.add(File { real_path: real_path(&path), path, listed: true, page, source, ..File::default() });
        }
        project.survey();
        graph::cut(&mut project.files);
        project
    }

    fn add(&mut self, file: File) -> usize {
        *self.by_real_path.entry(file.real_path.clone()).or_insert_with(|| {
            self.by_path.insert(file.path.clone(), self.files.len());
            self.files.push(file);
            self.files.len() - 1
        })
    }

    /// Each round reads the files that the round before it found.
    fn survey(&mut self) {
        let (mut next, mut room) = (0, KEPT_BYTES);
        while next < self.files.len() {
            let (round, mut surveys) = (&self.files[next..], Vec::new());
            let keep = |(source, uses): (Loaded, Vec<String>)| {
                let left = room.checked_sub(source.as_ref().map_or(0, |source| source.text.len()));
                room = left.unwrap_or(room);
                surveys.push((left.and(Some(source)), uses));
            };
            in_order(round.len(), |index| round[index].survey(), keep);
            for (source, uses) in surveys {
                self.files[next].uses = uses.into_iter().map(|written| self.follow(next, written)).collect();
                self.files[next].source = self.files[next].source.take().or(source);
                next += 1;
            }
        }
    }

    fn follow(&mut self, from: usize, written: String) -> Use {
        let real_path = self.files[from].beside(&written);
        let path = self.spelling(&real_path);
        if !self.by_real_path.contains_key(&real_path)
            && let Err(error) = paths::require_file(&real_path)
        {
            return Use { written, target: Err(FileFault::UnreadableUsed { path, cause: cause(&error) }) };
        }
        let target = self.add(File { path, real_path, ..File::default() });
        self.files[target].is_used = true;
        Use { written, target: Ok(target) }
    }

    fn spelling(&self, real_path: &Path) -> PathBuf {
        self.base.as_ref().map_or_else(|| real_path.to_owned(), |base| paths::relative(base, real_path))
    }

    /// The real path of every file that the run has read or looked for.
    pub fn dependencies(&self) -> Vec<PathBuf> {
        let used = self.files.iter().flat_map(|file| file.uses.iter().map(|used| file.beside(&used.written)));
        self.by_real_path.keys().chain(lock(&self.cited).keys()).cloned().chain(used).collect()
    }

    /// Checks every file, digests its report in parallel, and gives the digests to `sink` in the order of `files`.
    pub fn run<T: Send>(&self, digest: impl Fn(&File, Report) -> T + Sync, sink: impl FnMut(T)) {
        let work = |index: usize| {
            let file = &self.files[index];
            let report =
                if file.is_used { std::mem::take(&mut *lock(&self.once(file).report)) } else { self.check(file).0 };
            guarded(|| digest(file, report)).unwrap_or_else(|fault| digest(file, failure(&file.path, fault)))
        };
        in_order(self.files.len(), work, sink);
    }

    fn once<'a>(&self, file: &'a File) -> &'a Shared {
        file.shared.get_or_init(|| {
            let (report, exports) = self.check(file);
            Shared { exports: exports.map(Arc::new), report: Mutex::new(report) }
        })
    }

    fn check(&self, file: &File) -> (Report, Result<Exports, FileFault>) {
        match file.read().and_then(|source| guarded(|| run::check(source, self, self.detail))) {
            Ok((report, exports)) => (report, Ok(exports)),
            Err(fault) => (failure(&file.path, fault), Err(FileFault::Unchecked { path: file.path.clone() })),
        }
    }
}

impl Library for Project {
    fn exports(&self, from: &Path, path: &str) -> Result<Arc<Exports>, Message> {
        let uses = self.by_path.get(from).map_or(&[][..], |&from| &self.files[from].uses);
        match uses.iter().find(|used| used.written == path).map(|used| &used.target) {
            Some(Ok(target)) => Ok(self.once(&self.files[*target]).exports.clone()?),
            Some(Err(fault)) => Err(fault.clone().into()),
            None => Err(FileFault::Changed { path: from.to_owned() }.into()),
        }
    }

    fn source(&self, from: &Path, path: &str) -> Result<Arc<Source>, Message> {
        let real_path = beside(&real_path(from), path);
        let read = |real_path: &PathBuf| File { path: self.spelling(real_path), ..File::default() }.read();
        let source = match self.by_real_path.get(&real_path) {
            Some(&file) => self.files[file].read(),
            None => lock(&self.cited).entry(real_path).or_insert_with_key(read).clone(),
        };
        source.map_err(|fault| match fault {
            FileFault::Unreadable { cause } => FileFault::UnreadableCited { path: path.to_owned(), cause }.into(),
            other => other.into(),
        })
    }
}

impl File {
    /// The real path of what this file calls `written`.
    pub fn beside(&self, written: &str) -> PathBuf {
        beside(&self.real_path, written)
    }

    pub fn read(&self) -> Loaded {
        let unreadable = |error| FileFault::Unreadable { cause: cause(&error) };
        self.source.clone().unwrap_or_else(|| decode(&self.path, &paths::read_file(&self.path).map_err(unreadable)?))
    }

    /// Its text, and the paths of its `use` statements.
    fn survey(&self) -> (Loaded, Vec<String>) {
        let source = self.read();
        let to_parse = source.as_ref().ok().filter(|source| may_use(&source.text));
        // A panic in the parser is reported when the file is checked.
        let uses = to_parse.and_then(|source| contained(|| used_paths(source)).ok()).unwrap_or_default();
        (source, uses)
    }
}

/// False only where no `use` statement can stand, which spares most files a second parse.
fn may_use(text: &str) -> bool {
    let is_letter = |character: char| character.is_ascii_alphabetic();
    text.match_indices("use").any(|(at, word)| {
        !text[..at].ends_with(is_letter) && !text[at + word.len()..].trim_start().starts_with(is_letter)
    })
}

fn used_paths(source: &Source) -> Vec<String> {
    let mut uses = Vec::new();
    for item in syntax::parse(source).items {
        let ItemKind::Block { statements, .. } = item.kind else { continue };
        uses.extend(statements.into_iter().flatten().filter_map(|statement| match statement.kind {
            StatementKind::Use(path) => Some(path.text),
            _ => None,
        }));
    }
    uses
}

fn beside(file: &Path, written: &str) -> PathBuf {
    real_path(&file.parent().unwrap_or(file).join(written))
}

fn decode(path: &Path, bytes: &[u8]) -> Loaded {
    guarded(|| Arc::new(Source::decode(path, bytes)))
}

/// The result of `work`, or an internal error if it panics.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, FileFault> {
    contained(work).map_err(|panic| FileFault::Internal { panic })
}

/// The report on a file that could not be checked at all.
fn failure(path: &Path, fault: FileFault) -> Report {
    let errors = vec![Diagnostic::new(Span::default(), fault)];
    Report { source: Arc::new(Source::decode(path, b"")), errors, ..Report::default() }
}
