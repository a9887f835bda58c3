//! `workings init`.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::Path;

use super::build::folder::{cannot_write, make_parent};
use super::{Console, Status};
use crate::base::Message;

const FILES: [(&str, &str); 2] = [
    ("lecture.md", include_str!("starter/lecture.md")),
    (".github/workflows/workings.yml", include_str!("starter/workflow.yml")),
];

pub fn run(folder: &Path, console: &mut Console) -> Result<Status, Message> {
    for (name, text) in FILES {
        let path = folder.join(name);
        make_parent(&path).map_err(cannot_write(&path))?;
        match File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())) {
            Ok(()) => console.line(&format!("created {}", path.display())),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                console.line(&format!("kept {}, which already exists", path.display()));
            }
            Err(error) => return Err(cannot_write(&path)(error).into()),
        }
    }
    console.print(
        "\nIn that folder:\n\
         \x20 workings serve .              previews the lecture as you edit it\n\
         \x20 workings check .              proves every claim\n\
         \x20 workings build . --out notes  writes the notes\n\
         Before the workflow can run, set WORKINGS_GIT at its top.\n",
    );
    Ok(Status::Holds)
}
