//! Why a file cannot be checked, used or cited.

use std::path::PathBuf;

use crate::base::{Limit, faults};

faults! {
    pub enum FileFault {
        Unreadable { cause: String } = "unreadable-file": "cannot read this file: {cause}";
        UnreadableFolder { cause: String } = "unreadable-folder": "cannot read this folder: {cause}";
        UnreadableInput { cause: String } = "unreadable-standard-input": "cannot read the input: {cause}";
        UnreadableCited { path: String, cause: String } = "unreadable-cited-file": "cannot read `{path}`: {cause}";
        UnreadableUsed { path: PathBuf, cause: String } = "unreadable-used-file":
            "cannot use `{}`: {cause}", path.display();
        EmptyFolder = "no-file-found":
            "found no .md, .markdown or .deriv file here (hidden, git-ignored and built ones aside)";
        Unchecked { path: PathBuf } = "used-file-unchecked":
            "cannot use `{}`, which could not be checked", path.display();
        Changed { path: PathBuf } = "file-changed": "`{}` changed while it was being checked", path.display();
        Cycle { files: String } = "use-cycle": "these files use each other in a cycle: {files}";
        TooDeep { path: String, limit: Limit } = "use-too-deep": "the files that `{path}` uses in turn go past {limit}";
        Internal { panic: String } = "internal-error": "internal error, which is a fault in workings: {panic}";
    }
}
