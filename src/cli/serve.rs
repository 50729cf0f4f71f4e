//! `takt serve`: starts the service, and stops it on a signal.

mod args;

use std::io::{self, IsTerminal};
use std::net::SocketAddr;
use std::process::ExitCode;
use std::time::Duration;

use tokio::net::{TcpListener, lookup_host};
use tokio::time::{Instant, timeout_at};
use tracing_subscriber::EnvFilter;

pub(super) use args::Args;
use args::LogFormat;

use crate::http::{self, Access, Keys, Service};
use crate::jobs::{Jobs, Shutdown, Telemetry};
use crate::store::Store;

/// From the signal to the exit, whatever is still under way.
const SHUTDOWN_LIMIT: Duration = Duration::from_secs(4);
/// For parsing, checking and exporting. More would only add memory.
const BLOCKING_THREADS: usize = 32;

enum Failure {
    Usage(String),
    Start(String),
}

pub(super) fn run(args: Args) -> ExitCode {
    let served = start_logging(&args).and_then(|()| {
        raise_open_file_limit();
        let runtime =
            tokio::runtime::Builder::new_multi_thread().max_blocking_threads(BLOCKING_THREADS).enable_all().build();
        let runtime = runtime.map_err(cannot("start threads"))?;
        let served = runtime.block_on(serve(args));
        runtime.shutdown_background();
        served
    });
    let (message, status) = match served {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Start(message)) => (message, 1),
        Err(Failure::Usage(message)) => (message, 2),
    };
    eprintln!("error: {message}");
    ExitCode::from(status)
}

async fn serve(args: Args) -> Result<(), Failure> {
    let access = access(&args)?;
    let listener = listen(&args.listen, &access).await?;
    let address = listener.local_addr().map_err(cannot("listen"))?;
    let settings = args.job_settings();
    let telemetry = Telemetry::install(settings.workers).map_err(cannot("record metrics"))?;
    let store = Store::open(&args.database_url).await.map_err(cannot("open the database"))?;
    let stop = stop_signal().map_err(cannot("handle signals"))?;

    let jobs = Jobs { store, settings: settings.into(), shutdown: Shutdown::default() };
    let workers = jobs.start().map_err(cannot("start the workers"))?;
    let settings =
        http::Settings { access, client_timeout: args.client_timeout, max_connections: args.max_connections as usize };
    let server = tokio::spawn(http::serve(listener, Service::new(jobs.clone(), telemetry, settings)));
    let (count, threads_per_job) = (jobs.settings.workers, jobs.settings.threads_per_job);
    tracing::info!(workers = count, threads_per_job, "listening on http://{address}");

    stop.await;
    tracing::info!("stopping");
    jobs.shutdown.begin();
    let deadline = Instant::now() + SHUTDOWN_LIMIT;
    if timeout_at(deadline, workers).await.is_err() {
        tracing::warn!("some jobs could not be handed back; they will be taken over when their leases end");
    }
    let _ = timeout_at(deadline, server).await;
    let _ = timeout_at(deadline, jobs.store.close()).await;
    Ok(())
}

fn access(args: &Args) -> Result<Access, Failure> {
    let Some(path) = &args.api_keys_file else {
        return Ok(Access::Keyless { proxied_as: args.behind_proxy.0.clone() });
    };
    let keys = std::fs::read(path).map_err(|error| error.to_string()).and_then(|file| Keys::parse(&file));
    keys.map(Access::Keys).map_err(|cause| Failure::Usage(format!("cannot use the key file {path:?}: {cause}")))
}

async fn listen(address: &str, access: &Access) -> Result<TcpListener, Failure> {
    let unknown = |error| Failure::Usage(format!("--listen takes HOST:PORT, and {address:?} is not one: {error}"));
    let resolved: Vec<SocketAddr> = lookup_host(address).await.map_err(unknown)?.collect();
    let unguarded = matches!(access, Access::Keyless { proxied_as } if proxied_as.is_empty());
    if unguarded && !resolved.iter().all(|address| address.ip().is_loopback()) {
        return Err(Failure::Usage(format!(
            "without keys, takt listens on loopback only, not on {address}: pass --api-keys-file, or --behind-proxy \
             if a proxy decides who may call"
        )));
    }
    TcpListener::bind(&*resolved).await.map_err(cannot(&format!("listen on {address}")))
}

fn cannot<E: std::fmt::Display>(step: &str) -> impl Fn(E) -> Failure {
    move |error| Failure::Start(format!("cannot {step}: {error}"))
}

fn start_logging(args: &Args) -> Result<(), Failure> {
    let filter = EnvFilter::try_new(&args.log).map_err(|error| Failure::Usage(format!("--log: {error}")))?;
    // A log that cannot be written, on a full disk say, must not take the service down.
    let logger = tracing_subscriber::fmt().log_internal_errors(false).with_env_filter(filter);
    let logger = logger.with_writer(io::stderr).with_target(false);
    match args.log_format {
        LogFormat::Text => logger.with_ansi(io::stderr().is_terminal()).init(),
        LogFormat::Json => logger.json().flatten_event(true).with_span_list(false).init(),
    }
    std::panic::set_hook(Box::new(|panic| tracing::error!(panic = panic.to_string(), "a thread panicked")));
    Ok(())
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

/// The usual soft limit of 1,024 would come before `--max-connections`, and starve the database of files.
fn raise_open_file_limit() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let maximum = getrlimit(Resource::Nofile).maximum;
        let _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
    }
}
