//! One of the servers that a URL names, and logging in to it.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tokio_postgres::Config;
use tokio_postgres::config::{ChannelBinding, SslMode, SslNegotiation};

use super::passfile::password_in;
use super::tls::Mode;
use super::url::Parameters;

const DEFAULT_PORT: u16 = 5432;
const SOCKET_FOLDERS: [&str; 3] = ["/var/run/postgresql", "/private/tmp", "/tmp"];

pub(super) struct Server {
    host: String,
    port: u16,
    config: Config,
    /// It stays in force while the password file is unusable.
    password_from_file: Mutex<Option<String>>,
}

impl Server {
    pub fn all_in(parameters: &Parameters) -> Result<Vec<Self>, String> {
        let [hosts, addresses, ports] = ["host", "hostaddr", "port"].map(|name| parameters.list(name));
        let count = hosts.len().max(addresses.len()).max(1);
        if ![0, 1, count].contains(&ports.len()) {
            return Err(format!("there are {} ports for {count} hosts", ports.len()));
        }
        let common = common_config(parameters)?;
        let server = |index: usize| {
            let item =
                |list: &[&str], index| list.get(index).filter(|it: &&&str| !it.is_empty()).map(|it| it.to_string());
            let port = item(&ports, index % ports.len().max(1)).map_or(Ok(DEFAULT_PORT), |port| port.parse());
            let port = port.map_err(|_| "a port is not a number; in a password, write / as %2F and ? as %3F")?;
            let address = item(&addresses, index);
            let host = item(&hosts, index).or(address.clone()).unwrap_or_else(|| default_host(port));
            let mut config = common.clone();
            config.host(&host).port(port);
            if let Some(address) = address {
                config.hostaddr(address.parse().map_err(|_| "hostaddr must be an IP address")?);
            }
            Ok(Self { host, port, config, password_from_file: Mutex::default() })
        };
        (0..count).map(server).collect()
    }

    pub fn name(&self) -> String {
        format!("{}:{}", self.host, self.port)
    }

    /// What to try first, and what to try if `pg_hba.conf` has no line for that.
    pub fn encryptions(&self, mode: Mode) -> (SslMode, Option<SslMode>) {
        match mode {
            _ if self.host.starts_with('/') => (SslMode::Disable, None),
            Mode::Disable => (SslMode::Disable, None),
            Mode::Allow => (SslMode::Disable, Some(SslMode::Require)),
            Mode::Prefer => (SslMode::Prefer, Some(SslMode::Disable)),
            _ => (SslMode::Require, None),
        }
    }

    /// With the password as it is now.
    pub fn config(&self, parameters: &Parameters) -> Config {
        let mut config = self.config.clone();
        if let Some(password) = parameters.get("password").map(String::from).or_else(|| self.read_passfile(parameters))
        {
            config.password(password);
        }
        config
    }

    fn read_passfile(&self, parameters: &Parameters) -> Option<String> {
        let in_home = || Some(std::env::home_dir()?.join(".pgpass")).filter(|path| path.exists());
        let path = parameters.get("passfile").map(PathBuf::from).or_else(in_home)?;
        let user = self.config.get_user().unwrap_or_default();
        let host = if SOCKET_FOLDERS.contains(&&*self.host) { "localhost" } else { &self.host };
        let mut last = self.password_from_file.lock().unwrap_or_else(PoisonError::into_inner);
        match password_in(&path, [host, &self.port.to_string(), self.config.get_dbname().unwrap_or(user), user]) {
            Ok(password) => *last = Some(password),
            Err(cause) => tracing::warn!(?path, cause, "the database's password file is not used"),
        }
        last.clone()
    }
}

fn default_host(port: u16) -> String {
    let has_socket = |folder: &&str| Path::new(folder).join(format!(".s.PGSQL.{port}")).exists();
    SOCKET_FOLDERS.into_iter().find(has_socket).unwrap_or("localhost").into()
}

fn common_config(parameters: &Parameters) -> Result<Config, String> {
    let mut config = Config::new();
    config.user(
        parameters.get("user").map(String::from).or_else(|| whoami::username().ok()).ok_or("its URL names no user")?,
    );
    config.application_name(
        parameters.get("application_name").or(parameters.get("fallback_application_name")).unwrap_or("takt"),
    );
    parameters.get("dbname").map(|name| config.dbname(name));
    parameters.get("options").map(|options| config.options(options));

    let above_zero = |name| Ok::<_, String>(parameters.number::<u32>(name)?.filter(|&number| number > 0));
    config.keepalives(parameters.get("keepalives") != Some("0"));
    above_zero("keepalives_idle")?.map(|seconds| config.keepalives_idle(Duration::from_secs(seconds.into())));
    above_zero("keepalives_interval")?.map(|seconds| config.keepalives_interval(Duration::from_secs(seconds.into())));
    above_zero("keepalives_count")?.map(|count| config.keepalives_retries(count));
    above_zero("tcp_user_timeout")?.map(|ms| config.tcp_user_timeout(Duration::from_millis(ms.into())));

    let bindings = [
        ("disable", ChannelBinding::Disable),
        ("prefer", ChannelBinding::Prefer),
        ("require", ChannelBinding::Require),
    ];
    let binding = parameters.choice("channel_binding", &bindings)?.unwrap_or(ChannelBinding::Prefer);
    config.channel_binding(binding);
    let negotiations = [("postgres", SslNegotiation::Postgres), ("direct", SslNegotiation::Direct)];
    parameters.choice("sslnegotiation", &negotiations)?.map(|negotiation| config.ssl_negotiation(negotiation));

    // What follows asks for a protection that takt cannot give, or for a server that it cannot write to.
    parameters.choice("gssencmode", &[("disable", ()), ("prefer", ())])?;
    parameters
        .choice("target_session_attrs", &["any", "read-write", "primary", "prefer-standby"].map(|word| (word, ())))?;
    let is_scram_certain =
        binding == ChannelBinding::Require && parameters.list("require_auth").contains(&"scram-sha-256");
    if parameters.get("require_auth").is_some() && !is_scram_certain {
        return Err("takt can honour require_auth only as scram-sha-256, together with channel_binding=require".into());
    }
    match ["requirepeer", "sslcrldir"].into_iter().find(|name| parameters.get(name).is_some()) {
        Some(name) => Err(format!("takt cannot honour {name}")),
        None => Ok(config),
    }
}
