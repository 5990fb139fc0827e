//! Runs the binary in a folder of its own, which starts with a copy of the samples.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Desk(TempDir);

pub struct Reply {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Desk {
        Desk::with_copy_of("instances")
    }

    pub fn with_copy_of(folder: &str) -> Desk {
        let desk = Desk(TempDir::new().unwrap());
        copy_folder(Path::new(folder), desk.0.path());
        desk
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Desk {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of the temporary files that a command has left behind.
    pub fn litter(&self) -> Vec<String> {
        let files = fs::read_dir(self.0.path()).unwrap();
        let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
        names.filter(|name| name.starts_with(".tmp")).collect()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tourbound"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// A shell script, in which `$TOURBOUND` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.0.path());
        command.env("TOURBOUND", env!("CARGO_BIN_EXE_tourbound"));
        command
    }

    pub fn run(&self, line: &str) -> Reply {
        Reply::of(self.command(line))
    }

    /// The JSON of a command that has to succeed.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).exits(0).json()
    }

    /// Expects exit code 2, nothing on standard output, and a message with all these parts.
    #[track_caller]
    pub fn refuses(&self, line: &str, parts: &[&str]) {
        let reply = self.run(line).exits(2);
        assert_eq!(reply.stdout, "");
        assert!(
            parts.iter().all(|part| reply.stderr.contains(part)),
            "{parts:?} in {}",
            reply.stderr
        );
    }
}

impl Reply {
    pub fn of(mut command: Command) -> Reply {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Reply { code: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Reply {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::copy(entry.path(), copy).unwrap();
        }
    }
}

/// Until it gives something. The deadline only keeps a failure from hanging.
#[track_caller]
pub fn wait_for<T>(mut look: impl FnMut() -> Option<T>) -> T {
    for _ in 0..10_000 {
        match look() {
            Some(found) => return found,
            None => std::thread::sleep(std::time::Duration::from_millis(10)),
        }
    }
    panic!("it never happened")
}

#[cfg(unix)]
pub fn signal(signal: &str, process: impl std::fmt::Display) {
    let kill = Command::new("sh").args(["-c", &format!("kill {signal} {process}")]).status();
    assert!(kill.unwrap().success());
}
