//! The service's settings, each a flag and a variable.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::value_parser;

use super::access::AccessArgs;
use super::values::{List, base_path, body_size, duration, duration_or_zero, memory_size};
use crate::http;
use crate::jobs::{self, CallbackHost};
use crate::problem::Limits;

/// The fewest with which a search that proves and one that improves run side by side.
const CORES_PER_WORKER: usize = 2;
pub(super) const DEFAULT_LOG: &str = "warn,takt=info";

// What `takt migrate` takes too.
#[derive(clap::Args)]
pub(in crate::cli) struct Basics {
    /// sqlite://FILE or postgres://USER:PASSWORD@HOST/DATABASE
    #[arg(
        long,
        env = "TAKT_DATABASE_URL",
        hide_env_values = true,
        value_name = "URL",
        default_value = "sqlite://takt.db"
    )]
    pub(super) database_url: String,
    /// What to log: a level, or directives such as warn,takt=debug
    #[arg(long, env = "TAKT_LOG", value_name = "FILTER", default_value = DEFAULT_LOG)]
    pub(super) log: String,
    /// The form of the log, which goes to standard error
    #[arg(long, env = "TAKT_LOG_FORMAT", value_name = "FORMAT", default_value = "text")]
    pub(super) log_format: LogFormat,
}

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// Where to listen; anything but loopback needs --api-keys-file, --oidc-issuer, --tls-client-ca or --behind-proxy
    #[arg(long, env = "TAKT_LISTEN", value_name = "HOST:PORT", default_value = "127.0.0.1:8080")]
    pub(super) listen: String,
    /// Also answer /healthz, /readyz and /metrics here: in plain HTTP, without a key and without the base path
    #[arg(long, env = "TAKT_PROBE_LISTEN", value_name = "HOST:PORT")]
    pub(super) probe_listen: Option<String>,
    /// The path under which all routes lie, such as /takt
    #[arg(long, env = "TAKT_BASE_PATH", value_name = "PATH", default_value = "/", value_parser = base_path)]
    base_path: String,
    /// After SIGTERM, how long /readyz fails while requests are still served
    #[arg(long, env = "TAKT_DRAIN_TIME", value_name = "TIME", default_value = "0s", value_parser = duration_or_zero)]
    pub(super) drain_time: Duration,
    #[command(flatten)]
    pub(super) basics: Basics,
    /// Connections to the database, besides one that listens or, on SQLite, writes [default: 9, on SQLite 4]
    #[arg(long, env = "TAKT_DATABASE_CONNECTIONS", value_name = "N", value_parser = value_parser!(u32).range(1..=1000))]
    pub(super) database_connections: Option<u32>,
    /// Jobs solved at once; 0 serves the API alone [default: one for every two cores]
    #[arg(long, env = "TAKT_WORKERS", value_name = "N", value_parser = value_parser!(u16).range(..=4096))]
    workers: Option<u16>,
    /// How long an ended job is kept
    #[arg(long, env = "TAKT_RETENTION", value_name = "TIME", default_value = "7d", value_parser = duration)]
    retention: Duration,

    #[command(flatten)]
    access: AccessArgs,
    /// The hosts, or host:port pairs, to which callbacks may go
    #[arg(long, env = "TAKT_CALLBACK_HOSTS", value_name = "LIST", default_value = "", hide_default_value = true)]
    #[arg(help_heading = "Access")]
    callback_hosts: List<CallbackHost>,

    /// Memory for reading, solving, exporting and listing together [default: the cgroup's limit, else the machine's]
    #[arg(long, env = "TAKT_MEMORY_LIMIT", value_name = "SIZE", value_parser = memory_size, help_heading = "Limits")]
    memory_limit: Option<u64>,
    /// Queued jobs of one tenant
    #[arg(long, env = "TAKT_MAX_QUEUED", value_name = "N", default_value_t = 1000, help_heading = "Limits")]
    max_queued: u32,
    /// Running jobs of one tenant, over all processes [default: no limit]
    #[arg(long, env = "TAKT_MAX_RUNNING_PER_TENANT", value_name = "N", help_heading = "Limits")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    max_running_per_tenant: Option<u32>,
    /// A request's body, after decompression
    #[arg(long, env = "TAKT_MAX_BODY", value_name = "SIZE", default_value = "256MiB", value_parser = body_size)]
    #[arg(help_heading = "Limits")]
    max_body: usize,
    /// Operations in a request
    #[arg(long, env = "TAKT_MAX_OPERATIONS", value_name = "N", default_value_t = Limits::default().operations)]
    #[arg(help_heading = "Limits")]
    max_operations: usize,
    /// Levels of arrays and objects in a meta
    #[arg(long, env = "TAKT_MAX_NESTING", value_name = "N", default_value_t = Limits::default().nesting)]
    #[arg(help_heading = "Limits")]
    max_nesting: usize,
    /// Precedences, setups, calendar spans and the like that a request lists or expands to, each
    #[arg(long, env = "TAKT_MAX_EXPANSION", value_name = "N", default_value_t = Limits::default().expansion)]
    #[arg(help_heading = "Limits")]
    max_expansion: usize,
    /// A request's time limit
    #[arg(long, env = "TAKT_MAX_TIME_LIMIT", value_name = "TIME", default_value = "1h", value_parser = duration)]
    #[arg(help_heading = "Limits")]
    max_time_limit: Duration,
    /// A job's threads
    #[arg(long, env = "TAKT_MAX_THREADS", value_name = "N", default_value_t = 64, help_heading = "Limits")]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    max_threads: u16,
    /// Open connections
    #[arg(long, env = "TAKT_MAX_CONNECTIONS", value_name = "N", default_value_t = 4096, help_heading = "Limits")]
    #[arg(value_parser = value_parser!(u32).range(1..=1_000_000))]
    max_connections: u32,
    /// How long a client may stall or stay idle
    #[arg(long, env = "TAKT_CLIENT_TIMEOUT", value_name = "TIME", default_value = "30s", value_parser = duration)]
    #[arg(help_heading = "Limits")]
    client_timeout: Duration,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum LogFormat {
    Text,
    Json,
}

impl Args {
    pub(super) fn http_settings(&self) -> Result<http::Settings, String> {
        Ok(http::Settings {
            access: self.access.access()?,
            tls: self.access.tls()?,
            client_timeout: self.client_timeout,
            max_connections: self.max_connections as usize,
        })
    }

    pub(super) fn job_settings(&self) -> jobs::Settings {
        // This respects a container's CPU quota and the process's affinity.
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let workers = self.workers.map_or((cores / CORES_PER_WORKER).max(1), usize::from);
        jobs::Settings {
            workers,
            threads_per_job: (cores / workers.max(1)).clamp(1, self.max_threads.into()),
            max_threads: self.max_threads.into(),
            max_time_limit: self.max_time_limit,
            max_queued: self.max_queued,
            max_running_per_tenant: self.max_running_per_tenant,
            limits: Limits {
                bytes: self.max_body,
                operations: self.max_operations,
                nesting: self.max_nesting,
                expansion: self.max_expansion,
            },
            memory_limit: self.memory_limit.unwrap_or_else(jobs::memory::system_limit),
            cores,
            retention: self.retention,
            callback_hosts: self.callback_hosts.0.clone(),
            base_path: self.base_path.clone(),
        }
    }
}
