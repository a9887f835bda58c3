//! The list that `build` leaves in its output folder, by which its own files are told from the user's.

use std::collections::BTreeMap;
use std::path::Path;

use super::paths;

pub const NAME: &str = ".workings-output";

/// The fingerprint of each file, by its path inside the folder.
#[derive(Default)]
pub struct Manifest(pub BTreeMap<String, u64>);

impl Manifest {
    pub fn read(folder: &Path) -> Manifest {
        let bytes = paths::read_file(&folder.join(NAME)).unwrap_or_default();
        let entry = |line: &str| {
            let (fingerprint, name) = line.split_once(' ')?;
            paths::is_inside(name).then_some((name.to_owned(), u64::from_str_radix(fingerprint, 16).ok()?))
        };
        Manifest(String::from_utf8_lossy(&bytes).lines().filter_map(entry).collect())
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|(name, fingerprint)| format!("{fingerprint:016x} {name}\n")).collect()
    }

    /// Whether the file is still as a build wrote it.
    pub fn owns(&self, folder: &Path, name: &str) -> bool {
        let is_intact = |&print| paths::read_unbounded(&folder.join(name)).is_ok_and(|now| fingerprint(&now) == print);
        self.0.get(name).is_some_and(is_intact)
    }
}

/// FNV-1a, which is the same in every release. Carriage returns are skipped, since git may add them.
pub fn fingerprint(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().filter(|&&byte| byte != b'\r').fold(0xcbf2_9ce4_8422_2325, step)
}
