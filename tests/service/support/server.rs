//! The real binary, serving on a loopback port.

use std::ops::Deref;
use std::process::{Child, Command, ExitStatus, Stdio};

use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use tempfile::NamedTempFile;

use super::{Client, Database, eventually};

pub const TAKT: &str = env!("CARGO_BIN_EXE_takt");

pub struct Server {
    child: Child,
    log: NamedTempFile,
    client: Client,
}

impl Server {
    /// With one worker, unless the flags say otherwise.
    pub fn start(database: &Database, flags: &str) -> Self {
        Self::launch(Command::new(TAKT), database, flags).ready()
    }

    pub fn with_variables(database: &Database, flags: &str, variables: &[(&str, &str)]) -> Self {
        let mut takt = Command::new(TAKT);
        takt.envs(variables.iter().copied());
        Self::launch(takt, database, flags)
    }

    /// Whether it comes to listen, rather than exit.
    pub fn starts(&mut self) -> bool {
        eventually("the server listens or exits", || match self.child.try_wait().unwrap() {
            Some(_) => Some(false),
            None => self.log().contains("listening on").then_some(true),
        })
    }

    /// The last release's binary.
    pub fn released(database: &Database, flags: &str) -> Self {
        let binary = std::env::var_os("TAKT_RELEASED").expect("tests/release/run builds the release, and names it");
        Self::launch(Command::new(binary), database, flags)
    }

    /// Returns its exit code and its log.
    pub fn refuses_to_start(database: &Database, flags: &str) -> (Option<i32>, String) {
        let mut server = Self::launch(Command::new(TAKT), database, flags);
        (server.exit().code(), server.log())
    }

    pub fn launch(mut takt: Command, database: &Database, flags: &str) -> Self {
        let log = NamedTempFile::new().unwrap();
        takt.arg("serve").args(flags.split_whitespace()).stdin(Stdio::null()).stderr(log.reopen().unwrap());
        takt.envs([("TAKT_LISTEN", "127.0.0.1:0"), ("TAKT_DATABASE_URL", &database.url), ("TAKT_WORKERS", "1")]);
        Self { child: takt.spawn().unwrap(), log, client: Client::of("") }
    }

    pub fn ready(mut self) -> Self {
        let address = eventually("the server listens", || {
            assert_eq!(self.child.try_wait().unwrap(), None, "the server exited");
            let log = self.log();
            let (_, rest) = log.split_once("listening on http")?.1.split_once("://")?;
            Some(rest[..rest.find([' ', '"'])?].to_owned())
        });
        self.client = Client::of(&address);
        self
    }

    pub fn log(&self) -> String {
        String::from_utf8_lossy(&std::fs::read(self.log.path()).unwrap()).into_owned()
    }

    pub fn wait_for_log(&self, text: &str) {
        eventually(text, || self.log().contains(text).then_some(()));
    }

    pub fn process_id(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Returns once all its threads have stopped.
    pub fn freeze(&self) {
        self.signal(Signal::STOP);
        waitpid(Some(Pid::from_child(&self.child)), WaitOptions::UNTRACED).unwrap();
    }

    pub fn exit(&mut self) -> ExitStatus {
        eventually("the server exits", || self.child.try_wait().unwrap())
    }

    pub fn terminate(&mut self) {
        self.signal(Signal::TERM);
        assert!(self.exit().success());
    }

    /// As `kill -9`.
    pub fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }

    /// Only Linux tells.
    pub fn resident_kibibytes(&self) -> Option<u64> {
        self.figure("status", "RssAnon:")
    }

    /// Only Linux tells.
    pub fn peak_kibibytes(&self) -> Option<u64> {
        self.figure("status", "VmHWM:")
    }

    /// Of the program's own file. Only Linux tells.
    pub fn mapped_kibibytes(&self) -> Option<u64> {
        self.figure("status", "RssFile:")
    }

    /// From files, cached or not. Only Linux tells.
    pub fn bytes_read(&self) -> Option<u64> {
        self.figure("io", "rchar:")
    }

    fn figure(&self, file: &str, label: &str) -> Option<u64> {
        let text = std::fs::read_to_string(format!("/proc/{}/{file}", self.child.id())).ok()?;
        text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
    }
}

impl Deref for Server {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            let log = self.log();
            let last: Vec<_> = log.lines().rev().take(40).collect();
            eprintln!("--- the end of the server's log:");
            last.iter().rev().for_each(|line| eprintln!("{line}"));
        }
    }
}
