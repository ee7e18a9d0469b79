//! Runs the built command in a folder of its own.
#![allow(dead_code, unreachable_pub, reason = "each test file uses a part")]

#[cfg(unix)]
pub mod terminal;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use serde_json::Value;
use tempfile::TempDir;

pub const TEXT: &str = "two words\n";

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub fn object_text(source: &str) -> String {
    sicemu_macrolib::assemble("p.asm".as_ref(), source, &Default::default()).unwrap().object_text()
}

/// Starts with `copy.obj`, `greet.obj`, and [`TEXT`] in `in.txt`.
pub struct Folder(TempDir);

pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn says(&self, text: &str) -> &Outcome {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

impl Folder {
    pub fn new() -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        fs::copy(project_file("programs/copy.obj"), folder.path("copy.obj")).unwrap();
        folder.write("greet.obj", object_text(&fs::read_to_string(project_file("programs/greet.asm")).unwrap()));
        folder.write("in.txt", TEXT);
        folder
    }

    /// With `p.obj` as well. `;` separates its statements, and a label follows it without a space.
    pub fn with_program(source: &str) -> Folder {
        let folder = Folder::new();
        folder.write("p.obj", object_text(&source.replace(';', "\n")));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// Copies all that is in the folder `from` to the folder `name`.
    pub fn copy_in(&self, from: &Path, name: &str) {
        for path in from.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = Path::new(name).join(path.file_name().unwrap()).display().to_string();
            if path.is_dir() { self.copy_in(&path, &name) } else { self.write(&name, fs::read(path).unwrap()) }
        }
    }

    /// With a copy of `programs`.
    pub fn with_examples() -> Folder {
        let folder = Folder::new();
        folder.copy_in(&project_file("programs"), "programs");
        folder
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Builds `lib.so` from a C file of the project.
    pub fn compile(&self, source: &str, defines: &[String]) {
        let mut cc = Command::new("cc");
        cc.args(["-shared", "-fPIC", "-Wall", "-Werror", "-o", "lib.so", "-I"])
            .arg(project_file("drivers/api/include"));
        assert!(cc.args(defines).arg(project_file(source)).current_dir(self.0.path()).status().unwrap().success());
    }

    /// With `lib.so`, whose driver `broken` is of this kind and has this flaw.
    pub fn with_broken_plugin(self, kind: &str, flaw: &str) -> Folder {
        self.compile(
            "emulator/cli/tests/plugins/broken.c",
            &[format!("-DKIND=SICEMU_{kind}"), format!("-DFLAW={flaw}")],
        );
        self
    }

    /// Runs a script that finds the built command on its path, and gives all that it printed.
    pub fn shell(&self, script: &str) -> String {
        let beside = Path::new(env!("CARGO_BIN_EXE_sicemu")).parent().unwrap().to_owned();
        let path = std::env::var_os("PATH").unwrap();
        let path = std::env::join_paths([beside].into_iter().chain(std::env::split_paths(&path))).unwrap();
        let mut sh = Command::new("sh");
        sh.arg("-ec")
            .arg(format!("exec 2>&1\n{script}"))
            .env("PATH", path)
            .env("CARGO_NET_OFFLINE", "true")
            .env_remove("CARGO_TARGET_DIR");
        String::from_utf8(sh.current_dir(self.0.path()).output().unwrap().stdout).unwrap()
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sicemu"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> Outcome {
        self.run_with_input(arguments, "", status)
    }

    #[track_caller]
    pub fn run_with_input(&self, arguments: &str, input: &str, status: i32) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = thread::scope(|scope| {
            // The program need not read it all.
            scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
            child.wait_with_output().unwrap()
        });
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert_eq!(output.status.code(), Some(status), "sicemu {arguments}\n{stderr}");
        Outcome { stdout, stderr }
    }
}
