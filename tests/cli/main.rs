//! The binary and the library, run as a user runs them. These tests share one executable, which links once.

mod build;
mod course;
mod docs;
mod drawings;
mod files;
mod formats;
mod library;
mod limits;
mod physics;
mod shown;
mod tools;
mod uses;

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

const TRUE: &str = "symbol x\ncheck x + x = 2*x\n";
const FALSE: &str = "symbol x\ncheck x + x = 3*x\n";
const BROKEN: &str = "symbol x\ncheck x + y = 2*x\n";
/// The code of the error in `BROKEN`, whose `y` is not declared.
const BROKEN_CODE: &str = "undeclared-name";

fn lecture(title: &str, script: &str) -> String {
    format!("# {title}\n\n```derive\n{script}```\n")
}

struct Sandbox(tempfile::TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Sandbox {
    fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[cfg(unix)]
    fn link(&self, name: &str, target: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    /// Every file under the folder, hidden ones too.
    fn tree(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        fn files(path: &Path) -> Vec<PathBuf> {
            match fs::read_dir(path) {
                Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
                Err(_) => vec![path.to_owned()],
            }
        }
        let root = self.path(folder);
        let entry = |path: PathBuf| (path.strip_prefix(&root).unwrap().display().to_string(), fs::read(path).unwrap());
        files(&root).into_iter().map(entry).collect()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_workings"));
        command.args(line.split(' ')).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str) -> Run {
        self.pipe(line, "")
    }

    fn pipe(&self, line: &str, input: &str) -> Run {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn says(self, words: &str) -> Run {
        assert!(self.out.contains(words) || self.err.contains(words), "no `{words}` in:\n{}{}", self.out, self.err);
        self
    }

    /// It prints an error with this code.
    #[track_caller]
    fn fails(self, code: &str) -> Run {
        self.exits(2).says(&format!("error[{code}]: "))
    }

    fn files(&self) -> Vec<Value> {
        serde_json::from_str::<Value>(&self.out).unwrap()["files"].as_array().unwrap().clone()
    }

    fn paths(&self) -> Vec<String> {
        self.files().iter().map(|file| file["path"].as_str().unwrap().replace('\\', "/")).collect()
    }
}
