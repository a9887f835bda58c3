//! Brings an output folder up to date, wholly or not at all.
//!
//! Changed files wait in a hidden folder until everything holds, and are then renamed into place. So a page is
//! never seen half written, a link that stands in its place is never written through, and memory holds one page.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::base::Source;
use crate::cli::{CallFault, Console, SiteFile, format::count, format::unplaced};
use crate::project::manifest::{self, Manifest, fingerprint};
use crate::project::paths::{self, cause, has_extension, real_path, with_slashes};
use crate::syntax::{self, tree::Item, tree::ItemKind};

const STAGING: &str = ".workings-staging";

/// Compares an output folder with the files of a build. It writes nothing.
pub struct Folder {
    path: PathBuf,
    /// The real paths of all that the build reads.
    inputs: BTreeSet<PathBuf>,
    before: Manifest,
    after: Manifest,
}

pub enum State {
    Same,
    Missing,
    Differs(Vec<u8>),
}

impl Folder {
    pub fn open(path: &Path, inputs: impl IntoIterator<Item = PathBuf>) -> Result<Folder, CallFault> {
        if path.exists() && !path.is_dir() {
            return Err(CallFault::NoOutputFolder { path: path.to_owned() });
        }
        // Making `new/../notes` would make `new` too.
        let path =
            if path.exists() || !path.iter().any(|part| part == "..") { path.to_owned() } else { real_path(path) };
        let (inputs, before) = (inputs.into_iter().collect(), Manifest::read(&path));
        Ok(Folder { path, inputs, before, after: Manifest::default() })
    }

    pub fn place(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Takes the file into the build, and says how it compares with what is there.
    pub fn admit(&mut self, output: &SiteFile) -> Result<State, CallFault> {
        let place = self.place(&output.name);
        let refusal = |why: &str| Err(CallFault::Refused { path: place.clone(), cause: why.to_owned() });
        let real = real_path(&place);
        self.inputs.extend(output.copy_of.clone());
        if output.copy_of.as_ref() == Some(&real) && !place.is_symlink() {
            return Ok(State::Same);
        }
        let print = fingerprint(&output.bytes);
        match self.after.0.insert(output.name.clone(), print) {
            Some(earlier) if earlier == print => return Ok(State::Same),
            Some(_) => return refusal("two different files would get that name"),
            None => {}
        }
        if self.inputs.contains(&real) {
            return refusal("it is an input; choose another folder for `--out`");
        }
        if let Some(why) = self.obstacle(&output.name) {
            return refusal(&why);
        }
        match paths::read_unbounded(&place) {
            Ok(old) if old == output.bytes => Ok(State::Same),
            Ok(old) if !self.before.owns(&self.path, &output.name) && is_lecture(&place, &old) => {
                refusal("it is a lecture with `derive` blocks; choose another folder for `--out`")
            }
            Ok(old) => Ok(State::Differs(old)),
            Err(_) => Ok(State::Missing),
        }
    }

    /// Why this name cannot be a file inside the folder.
    fn obstacle(&self, name: &str) -> Option<String> {
        if !paths::is_inside(name) {
            return Some("it lies outside the output folder".to_owned());
        }
        let kind = |path: &Path| fs::symlink_metadata(path).ok().map(|metadata| metadata.file_type());
        if kind(&self.place(name)).is_some_and(|kind| kind.is_dir()) {
            return Some("a folder has that name".to_owned());
        }
        let folders = Path::new(name).ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
        folders.map(|folder| self.path.join(folder)).find_map(|folder| match kind(&folder)? {
            kind if kind.is_symlink() => Some(format!("`{}` is a link, which may lead elsewhere", folder.display())),
            kind if !kind.is_dir() => Some(format!("`{}` is not a folder", folder.display())),
            _ => None,
        })
    }

    /// What an earlier build wrote and this one does not, and every other page that this one does not write.
    pub fn stale(&self) -> BTreeSet<String> {
        let pages = paths::files_under(&self.path).into_iter().filter(|path| has_extension(path, &["md", "html"]));
        let names = pages.filter_map(|path| path.strip_prefix(&self.path).ok().map(with_slashes));
        names.chain(self.before.0.keys().cloned()).filter(|name| self.is_stale(name)).collect()
    }

    fn is_stale(&self, name: &str) -> bool {
        let place = self.place(name);
        !self.after.0.contains_key(name)
            && place.exists()
            && self.obstacle(name).is_none()
            && !self.inputs.contains(&real_path(&place))
    }
}

fn is_lecture(path: &Path, bytes: &[u8]) -> bool {
    let is_block = |item: &Item| matches!(item.kind, ItemKind::Block { .. });
    has_extension(path, &["md"]) && syntax::parse(&Source::decode(path, bytes)).items.iter().any(is_block)
}

/// Changes to an output folder. Dropped before `commit`, it leaves the folder as it was.
pub struct Update {
    folder: Folder,
    staged: Vec<String>,
    /// The folders made to hold the output, innermost first.
    created: Vec<PathBuf>,
    /// Makes a second build into the same folder wait, where the system can lock a folder.
    _lock: Option<fs::File>,
}

impl Update {
    pub fn begin(mut folder: Folder) -> Result<Update, CallFault> {
        let path = &folder.path;
        let created = path.ancestors().take_while(|folder| !folder.exists()).map(Path::to_owned).collect();
        fs::create_dir_all(path).map_err(cannot_write(path))?;
        let lock = fs::File::open(path).ok().filter(|handle| handle.lock().is_ok());
        folder.before = Manifest::read(path);
        // An interrupted build may have left one.
        let staging = folder.place(STAGING);
        let _ = fs::remove_dir_all(&staging);
        fs::create_dir(&staging).map_err(cannot_write(path))?;
        Ok(Update { folder, staged: Vec::new(), created, _lock: lock })
    }

    pub fn add(&mut self, output: &SiteFile) -> Result<(), CallFault> {
        match self.folder.admit(output)? {
            State::Same => Ok(()),
            State::Missing | State::Differs(_) => self.stage(&output.name, &output.bytes),
        }
    }

    fn stage(&mut self, name: &str, bytes: &[u8]) -> Result<(), CallFault> {
        let staged = self.folder.place(STAGING).join(name);
        let written = make_parent(&staged).and_then(|()| fs::write(&staged, bytes));
        written.map_err(cannot_write(&self.folder.place(name)))?;
        self.staged.push(name.to_owned());
        Ok(())
    }

    /// Removes the stale files, renames the staged ones into place, and says how many there were of each.
    pub fn commit(mut self, console: &mut Console) -> Result<String, CallFault> {
        let (written, mut removed) = (count(self.staged.len(), "file"), 0);
        if self.folder.after.0 != self.folder.before.0 {
            self.stage(manifest::NAME, self.folder.after.text().as_bytes())?;
        }
        let folder = &self.folder;
        // An image may be read after a page has been staged over it.
        if let Some(name) = self.staged.iter().find(|name| folder.inputs.contains(&real_path(&folder.place(name)))) {
            return Err(CallFault::Refused { path: folder.place(name), cause: "it is an input".to_owned() });
        }
        // These go while the manifest still lists them, in case the build is interrupted.
        for name in folder.before.0.keys().filter(|name| folder.is_stale(name)) {
            let place = folder.place(name);
            if folder.before.owns(&folder.path, name) {
                fs::remove_file(&place).map_err(cannot_write(&place))?;
                removed += 1;
                remove_empty(place.ancestors().skip(1).take_while(|inner| *inner != folder.path));
            } else {
                console.line(&unplaced("warning", CallFault::EditedOutput { path: place }));
            }
        }
        for name in &self.staged {
            let (staged, place) = (folder.place(STAGING).join(name), folder.place(name));
            make_parent(&place).and_then(|()| fs::rename(staged, &place)).map_err(cannot_write(&place))?;
        }
        Ok(if removed > 0 { format!("{written} written, {removed} removed") } else { format!("{written} written") })
    }
}

impl Drop for Update {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.folder.place(STAGING));
        remove_empty(self.created.iter().map(PathBuf::as_path));
    }
}

/// Stops at the first folder that is not empty.
fn remove_empty<'a>(mut folders: impl Iterator<Item = &'a Path>) {
    let _ = folders.try_for_each(fs::remove_dir);
}

pub fn make_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

pub fn cannot_write(path: &Path) -> impl Fn(io::Error) -> CallFault {
    move |error| CallFault::Unwritable { path: path.to_owned(), cause: cause(&error) }
}
