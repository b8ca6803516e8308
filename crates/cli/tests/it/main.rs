//! The command line, run as its users run it.

mod alignments;
mod batch;
mod cases;
mod caveats;
mod diagrams;
mod exports;
mod files;
mod logs;
mod manual;
#[cfg(unix)]
mod outputs;
mod overlay;
mod questions;
mod reported;
mod slices;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A scratch folder that holds the nets of `testdata/cases`.
struct Desk(TempDir);

struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        for case in cases() {
            fs::copy(&case, desk.0.path().join(case.file_name().unwrap())).unwrap();
        }
        desk
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wf2powl"));
        command.args(words(line));
        command
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE");
        (command.stdin(Stdio::piped()).stdout(Stdio::piped())).stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str) -> Run {
        self.pipe("", line)
    }

    fn pipe(&self, input: &str, line: &str) -> Run {
        let mut child = self.command(line).spawn().unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        Run {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Every snapshot goes through here: commands, with their output and exit codes.
    fn snapshot(&self, name: &str, lines: &[impl AsRef<str>]) {
        let show = |line: &str| {
            let Run { code, out, err } = self.run(line);
            let err: String = err.lines().map(|line| format!("! {line}\n")).collect();
            format!("$ wf2powl {line}\n{out}{err}exit {code}\n\n")
        };
        let transcript: String = lines.iter().map(|line| show(line.as_ref())).collect();
        let transcript = transcript.replace(env!("CARGO_PKG_VERSION"), "VERSION");
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, transcript);
        });
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, content: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }
}

/// Splits at spaces, except between single quotes.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('\'').enumerate();
    let words = parts.flat_map(|(i, part)| part.split(move |c| c == ' ' && i % 2 == 0));
    words.filter(|word| !word.is_empty()).collect()
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn cases() -> Vec<PathBuf> {
    let entries = fs::read_dir(root().join("testdata/cases")).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

fn json_lines(text: &str) -> Vec<Value> {
    let lines = text.lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}
