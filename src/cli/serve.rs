//! `takt serve`, which starts the service and stops it on a signal, and `takt migrate`.

mod access;
mod args;
mod logging;
mod signals;
mod values;

use std::net::SocketAddr;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::{TcpListener, lookup_host};
use tokio::time::{Instant, timeout, timeout_at};

pub(super) use args::{Args, Basics};
use signals::Request;

use crate::http::{self, Service};
use crate::jobs::memory::fit_allocator_to;
use crate::jobs::traces::Exporter;
use crate::jobs::{Jobs, Telemetry};
use crate::store::Store;

/// From the end of the drain to the exit, whatever is still under way.
const SHUTDOWN_LIMIT: Duration = Duration::from_secs(4);
/// For parsing, checking and exporting. More would only add memory.
const BLOCKING_THREADS: usize = 32;
/// How often keys and certificates are looked at.
const RELOAD_INTERVAL: Duration = Duration::from_secs(2);

enum Failure {
    Usage(String),
    Start(String),
}

pub(super) fn run(args: &Args) -> ExitCode {
    fit_allocator_to(args.job_settings().memory_limit);
    run_async(&args.basics, serve(args))
}

pub(super) fn migrate(basics: &Basics) -> ExitCode {
    run_async(basics, async {
        Store::open(&basics.database_url, None).await.map_err(cannot("migrate the database"))?.close().await;
        tracing::info!("the schema is up to date");
        Ok(())
    })
}

fn run_async(basics: &Basics, work: impl Future<Output = Result<(), Failure>>) -> ExitCode {
    let done = logging::start(&basics.log, basics.log_format).map_err(Failure::Usage).and_then(|()| {
        raise_open_file_limit();
        let exporter = Exporter::install();
        let runtime =
            tokio::runtime::Builder::new_multi_thread().max_blocking_threads(BLOCKING_THREADS).enable_all().build();
        let runtime = runtime.map_err(cannot("start threads"))?;
        let done = runtime.block_on(work);
        runtime.shutdown_background();
        exporter.into_iter().for_each(Exporter::flush);
        done
    });
    let (message, status) = match done {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Start(message)) => (message, 1),
        Err(Failure::Usage(message)) => (message, 2),
    };
    logging::fatal(&message, basics.log_format);
    ExitCode::from(status)
}

async fn serve(args: &Args) -> Result<(), Failure> {
    let http_settings = args.http_settings().map_err(Failure::Usage)?;
    let scheme = if http_settings.tls.is_some() { "https" } else { "http" };
    let (listener, address) = listen("--listen", &args.listen, http_settings.access.is_guarded()).await?;
    let probes = match &args.probe_listen {
        Some(address) => Some(listen("--probe-listen", address, true).await?),
        None => None,
    };
    let settings = args.job_settings();
    let telemetry = Telemetry::install(settings.workers).map_err(cannot("record metrics"))?;
    let store = Store::open(&args.basics.database_url, args.database_connections).await;
    let store = store.map_err(cannot("open the database"))?;
    let signals = signals::listen().map_err(cannot("handle signals"))?;

    let jobs = Jobs::new(store, settings);
    let workers = jobs.start().map_err(cannot("start the workers"))?;
    let service = Service::new(jobs.clone(), telemetry, http_settings);
    let server = tokio::spawn(http::serve(listener, service.clone()));
    if let Some((listener, address)) = probes {
        tokio::spawn(http::serve_probes(listener, service.clone()));
        tracing::info!(%address, "answering probes");
    }
    let (count, threads_per_job) = (jobs.settings.workers, jobs.settings.threads_per_job);
    tracing::info!(
        workers = count,
        threads_per_job,
        memory_mib = jobs.settings.memory_limit >> 20,
        "listening on {scheme}://{address}"
    );

    obey(signals, &service, args.drain_time).await;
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

/// Returns when it is time to stop.
async fn obey(mut signals: impl AsyncFnMut() -> Request, service: &Arc<Service>, drain_time: Duration) {
    let stop = loop {
        match timeout(RELOAD_INTERVAL, signals()).await {
            Ok(stop) if stop != Request::Reload => break stop,
            signalled => {
                let service = service.clone();
                tokio::task::spawn_blocking(move || service.refresh_files(signalled.is_ok()));
            }
        }
    };
    service.draining.begin();
    if stop == Request::Terminate && !drain_time.is_zero() {
        tracing::info!(seconds = drain_time.as_secs_f64(), "draining");
        let _ = timeout(drain_time, async { while signals().await == Request::Reload {} }).await;
    }
}

async fn listen(flag: &str, address: &str, is_guarded: bool) -> Result<(TcpListener, SocketAddr), Failure> {
    let unknown = |error| Failure::Usage(format!("{flag} takes HOST:PORT, and {address:?} is not one: {error}"));
    let resolved: Vec<SocketAddr> = lookup_host(address).await.map_err(unknown)?.collect();
    if !is_guarded && !resolved.iter().all(|address| address.ip().is_loopback()) {
        return Err(Failure::Usage(format!(
            "without keys, takt listens on loopback only, not on {address}: pass --api-keys-file, --oidc-issuer or \
             --tls-client-ca, or --behind-proxy if a proxy decides who may call"
        )));
    }
    let listener = TcpListener::bind(&*resolved).await.map_err(cannot(&format!("listen on {address}")))?;
    listener.local_addr().map(|bound| (listener, bound)).map_err(cannot("listen"))
}

fn cannot<E: std::fmt::Display>(step: &str) -> impl Fn(E) -> Failure {
    move |error| Failure::Start(format!("cannot {step}: {error}"))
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
