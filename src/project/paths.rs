//! Spelling paths, and listing and reading files that may be anything.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use ignore::WalkBuilder;

use crate::base::Limit;

/// The way from the folder `from` to `to`; both are canonical.
pub fn relative(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return to.to_owned();
    }
    from.components().skip(shared).map(|_| Component::ParentDir).chain(to.components().skip(shared)).collect()
}

/// Canonical, or what would be once the missing folders were made.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let mut real = PathBuf::new();
        for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
            if part == Component::ParentDir {
                real.pop();
            } else {
                real.push(part);
                real = real.canonicalize().unwrap_or(real);
            }
        }
        real
    })
}

/// With `/` on every system.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Whether the path stays inside the folder that it starts from: it has no root and no `..`.
pub fn is_inside(path: impl AsRef<Path>) -> bool {
    path.as_ref().components().all(|part| matches!(part, Component::Normal(_)))
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// The cause in words that are the same on every system.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        ErrorKind::PermissionDenied => "permission is denied".to_owned(),
        _ => error.to_string(),
    }
}

/// Fails on a pipe or a device, where opening or reading may never end.
pub fn require_file(path: &Path) -> io::Result<()> {
    match fs::metadata(path)? {
        metadata if metadata.is_file() => Ok(()),
        metadata if metadata.is_dir() => Err(io::Error::other("it is a folder")),
        _ => Err(io::Error::other("it is a pipe or a device, not a file")),
    }
}

/// For images and built pages, which the limit on file size does not bind.
pub fn read_unbounded(path: &Path) -> io::Result<Vec<u8>> {
    require_file(path).and_then(|()| fs::read(path))
}

pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    require_file(path)?;
    read_bounded(File::open(path)?)
}

pub fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(8 << 10);
    reader.take(Limit::FileSize.most() as u64 + 1).read_to_end(&mut bytes)?;
    Limit::FileSize.allow(bytes.len()).map_err(|limit| io::Error::other(format!("it is past {limit}")))?;
    Ok(bytes)
}

/// Every file under the folder that is not hidden, by name. Links to folders are not followed.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let walk = WalkBuilder::new(folder).standard_filters(false).hidden(true).sort_by_file_name(Ord::cmp).build();
    walk.flatten().map(ignore::DirEntry::into_path).filter(|path| !path.is_dir()).collect()
}
