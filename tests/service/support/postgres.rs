//! A PostgreSQL server of one's own, on a loopback port and in a temporary folder.

use std::fs::Permissions;
use std::io::Write;
use std::net::TcpListener;
use std::os::unix::fs::{PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

pub struct Cluster {
    folder: PathBuf,
    pub port: u16,
    options: &'static str,
    /// Stops the server and removes the folder when its input closes, which even a killed parent brings about.
    janitor: Child,
}

impl Cluster {
    /// Tests cut no power, so they need no syncs.
    pub fn for_tests() -> Self {
        Self::with_options("-c fsync=off -c max_connections=300")
    }

    /// One for all the tests in this process.
    pub fn shared() -> &'static Self {
        static SHARED: LazyLock<Cluster> = LazyLock::new(Cluster::for_tests);
        &SHARED
    }

    pub fn with_options(options: &'static str) -> Self {
        let mut initdb = unprivileged(&program("initdb"));
        initdb.args(["--no-sync", "--auth=trust", "--username=takt", "--encoding=UTF8", "--no-locale"]);
        Self::made_by(initdb, options)
    }

    /// A server that follows this one until it is promoted.
    pub fn standby(&self) -> Self {
        let mut backup = unprivileged(&program("pg_basebackup"));
        backup.args(["--no-sync", "--checkpoint=fast", "--write-recovery-conf", "-d", &self.url(), "-D"]);
        Self::made_by(backup, self.options)
    }

    /// `command` fills the folder that is added to its arguments.
    fn made_by(mut command: Command, options: &'static str) -> Self {
        let folder = tempfile::Builder::new()
            .prefix("takt-postgres")
            .permissions(Permissions::from_mode(0o700))
            .tempdir()
            .unwrap()
            .keep();
        if is_root() {
            chown(&folder, Some(NOBODY), Some(NOBODY)).unwrap();
        }
        let janitor = unprivileged(Path::new("sh"))
            .args(["-c", r#"read -r _; "$0" stop -D "$1" -m immediate; rm -rf "$1""#])
            .args([&program("pg_ctl"), &folder])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .unwrap();
        succeed(command.arg(&folder));
        let mut cluster = Self { folder, port: 0, options, janitor };
        for _ in 0..20 {
            cluster.port = some_port();
            if TcpListener::bind(("127.0.0.1", cluster.port)).is_ok()
                && cluster.starter().output().unwrap().status.success()
            {
                return cluster;
            }
        }
        panic!("PostgreSQL does not start: {:?}", std::fs::read_to_string(cluster.folder.join("log")));
    }

    pub fn start(&self) {
        succeed(&mut self.starter());
    }

    pub fn stop(&self) {
        succeed(self.pg_ctl("stop").args(["-m", "fast"]));
    }

    /// Without a checkpoint, so that the next start recovers from the log.
    pub fn crash(&self) {
        succeed(self.pg_ctl("stop").args(["-m", "immediate"]));
    }

    pub fn promote(&self) {
        succeed(&mut self.pg_ctl("promote"));
    }

    pub fn url(&self) -> String {
        format!("postgres://takt@127.0.0.1:{}/postgres", self.port)
    }

    /// Into its data folder, where it takes effect with the next start.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.folder.join(name);
        std::fs::write(&path, content).unwrap();
        std::fs::set_permissions(&path, Permissions::from_mode(0o600)).unwrap();
        if is_root() {
            chown(&path, Some(NOBODY), Some(NOBODY)).unwrap();
        }
    }

    /// Returns its URL.
    pub fn create_database(&self) -> String {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("takt{}", COUNT.fetch_add(1, Ordering::Relaxed));
        let server = format!("postgres://takt@127.0.0.1:{}", self.port);
        psql(&format!("{server}/postgres"), &format!("CREATE DATABASE {name}"));
        format!("{server}/{name}")
    }

    fn starter(&self) -> Command {
        let options = format!("-h 127.0.0.1 -p {} -c unix_socket_directories= {}", self.port, self.options);
        let mut command = self.pg_ctl("start");
        command.args(["-o", &options, "-l"]).arg(self.folder.join("log"));
        command
    }

    fn pg_ctl(&self, action: &str) -> Command {
        let mut command = unprivileged(&program("pg_ctl"));
        command.args([action, "--wait", "--timeout=300", "-D"]).arg(&self.folder);
        command
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        let _ = self.janitor.wait();
    }
}

/// Returns the rows, a line each.
pub fn psql(url: &str, sql: &str) -> String {
    let mut psql = Command::new(program("psql"));
    psql.args(["--no-psqlrc", "--quiet", "--tuples-only", "--no-align", "--set=ON_ERROR_STOP=1", url]);
    let mut child = psql.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(sql.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "psql failed on {sql:.200}");
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

/// Debian keeps the server's programs off the path.
pub fn program(name: &str) -> PathBuf {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let complete = versions.map(|version| version.path().join("bin")).filter(|bin| bin.join("initdb").exists());
    complete.max().unwrap_or_default().join(name)
}

/// Below the ports that the kernel hands out, so that nothing takes it during a restart.
pub fn some_port() -> u16 {
    20_000 + (getrandom::u32().unwrap() % 10_000) as u16
}

fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

pub fn unprivileged(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir("/");
    if is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}

fn succeed(command: &mut Command) {
    let output = command.output().expect("PostgreSQL must be installed; tests/run installs it");
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
}
