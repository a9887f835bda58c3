//! From the paths on the command line to the files that a run reads.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use ignore::WalkBuilder;
use rustc_hash::FxHashSet;

use super::manifest::Manifest;
use super::paths::{self, cause, has_extension, with_slashes};
use super::threads::lock;
use super::{FileFault, Loaded, decode};

const EXTENSIONS: [&str; 3] = ["md", "markdown", "deriv"];

pub struct Input {
    /// As it is shown to the user.
    pub path: PathBuf,
    /// Its place in the output folder, with `/` and no extension.
    pub page: Option<String>,
    /// Nothing for a file that is still to be read from disk.
    pub(super) source: Option<Loaded>,
}

impl Input {
    /// `inside` is the part of the path that the output folder mirrors.
    fn mirrored(path: &Path, inside: &Path) -> Input {
        let for_use = name_starts_with(path, b"_");
        let page = with_slashes(&inside.with_extension(""));
        let page = (!for_use).then(|| if page.eq_ignore_ascii_case("index") { "index".to_owned() } else { page });
        Input { path: path.strip_prefix(".").unwrap_or(path).to_owned(), page, source: None }
    }

    pub fn file(path: &Path) -> Input {
        Input::mirrored(path, Path::new(path.file_name().unwrap_or_default()))
    }

    pub fn given(path: &Path, bytes: Vec<u8>) -> Input {
        Input { source: Some(decode(path, &bytes)), ..Input::file(path) }
    }

    fn missing(path: &Path, fault: FileFault) -> Input {
        Input { path: path.to_owned(), page: None, source: Some(Err(fault)) }
    }

    fn standard_input() -> Input {
        let path = Path::new("<stdin>");
        match paths::read_bounded(io::stdin().lock()) {
            Ok(bytes) => Input { page: Some("stdin".to_owned()), ..Input::given(path, bytes) },
            Err(error) => Input::missing(path, FileFault::UnreadableInput { cause: cause(&error) }),
        }
    }
}

/// In the order of the paths, and by name inside a folder. `left_out` are the real paths of folders not to search.
pub fn find(paths: &[PathBuf], left_out: &[PathBuf]) -> Vec<Input> {
    let mut inputs = Vec::new();
    for (index, path) in paths.iter().enumerate() {
        if path.as_os_str() == "-" {
            if !paths[..index].contains(path) {
                inputs.push(Input::standard_input());
            }
        } else if path.is_dir() {
            let found = search(path, left_out);
            if found.is_empty() {
                inputs.push(Input::missing(path, FileFault::EmptyFolder));
            }
            inputs.extend(found);
        } else {
            inputs.push(Input::file(path));
        }
    }
    inputs
}

fn search(root: &Path, left_out: &[PathBuf]) -> Vec<Input> {
    let mut inputs = Vec::new();
    // Output folders around the current entry; what a build wrote there is not input.
    let mut built: Vec<(PathBuf, Manifest)> = Vec::new();
    for entry in walk(root, left_out) {
        match entry {
            Ok(entry) => {
                let path = entry.path();
                built.retain(|(folder, _)| path.starts_with(folder));
                let is_output = |(folder, manifest): &(PathBuf, Manifest)| {
                    path.strip_prefix(folder).is_ok_and(|name| manifest.owns(folder, &with_slashes(name)))
                };
                if entry.file_type().is_some_and(|kind| kind.is_dir()) {
                    built.push((path.to_owned(), Manifest::read(path)));
                } else if has_extension(path, &EXTENSIONS) && !built.iter().any(is_output) {
                    inputs.push(Input::mirrored(path, path.strip_prefix(root).unwrap_or(path)));
                }
            }
            Err(error) => inputs.extend(unreadable(&error)),
        }
    }
    inputs
}

fn walk(root: &Path, left_out: &[PathBuf]) -> ignore::Walk {
    let real_root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
    let seen = Mutex::new(left_out.iter().cloned().collect::<FxHashSet<_>>());
    // Outside a repository, the ignore files of the folders above belong to someone else.
    let in_repository = real_root.ancestors().any(|folder| folder.join(".git").exists());
    let mut walk = WalkBuilder::new(root);
    walk.ignore(false).parents(in_repository).require_git(in_repository).git_global(in_repository);
    walk.follow_links(true).sort_by_file_name(Ord::cmp).filter_entry(move |entry| {
        if !entry.file_type().is_some_and(|kind| kind.is_dir()) {
            return true;
        }
        // A link is followed only to a folder that is neither searched anyway nor above the search.
        entry.path().canonicalize().is_ok_and(|real| {
            let doubles = entry.path_is_symlink() && (real.starts_with(&real_root) || real_root.starts_with(&real));
            !doubles && lock(&seen).insert(real)
        })
    });
    walk.build()
}

/// A folder or a lecture that cannot be read is an error; a loop or a broken link to anything else is not.
fn unreadable(error: &ignore::Error) -> Option<Input> {
    match error {
        ignore::Error::WithDepth { err, .. } => unreadable(err),
        ignore::Error::WithPath { path, .. } if name_starts_with(path, b".") => None,
        ignore::Error::WithPath { path, err } if path.is_dir() => {
            Some(Input::missing(path, FileFault::UnreadableFolder { cause: cause(err.io_error()?) }))
        }
        ignore::Error::WithPath { path, .. } if has_extension(path, &EXTENSIONS) => Some(Input::file(path)),
        _ => None,
    }
}

fn name_starts_with(path: &Path, start: &[u8]) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(start))
}
