//! The service's log, on standard error.

use std::io::{self, IsTerminal};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::EnvFilter;

use super::args::{DEFAULT_LOG, LogFormat};
use crate::cli::failure::tell;

pub(super) fn start(filter: &str, format: LogFormat) -> Result<(), String> {
    let directives = filter.split(',').map(str::trim).filter(|directive| !directive.is_empty());
    let directives: Vec<_> =
        directives.map(|it| if it.eq_ignore_ascii_case("warning") { "warn" } else { it }).collect();
    // Any word that is no level names a module, and silences all the others.
    let is_mere_name = |it: &&str| !it.contains('=') && !it.starts_with("takt") && it.parse::<LevelFilter>().is_err();
    let says_nothing = directives.iter().all(is_mere_name);
    let all = says_nothing.then_some(DEFAULT_LOG).into_iter().chain(directives.iter().copied());
    let all = EnvFilter::try_new(Vec::from_iter(all).join(",")).map_err(|error| format!("--log: {error}"))?;

    // A log that cannot be written, on a full disk say, must not take the service down.
    let logger = tracing_subscriber::fmt().log_internal_errors(false).with_env_filter(all);
    let logger = logger.with_writer(io::stderr).with_target(false);
    match format {
        LogFormat::Text => logger.with_ansi(io::stderr().is_terminal()).init(),
        LogFormat::Json => logger.json().flatten_event(true).with_span_list(false).init(),
    }
    std::panic::set_hook(Box::new(|panic| tracing::error!(panic = panic.to_string(), "a thread panicked")));
    if says_nothing && !directives.is_empty() {
        tracing::warn!(filter, "--log names no level; the levels are off, error, warn, info, debug and trace");
    }
    Ok(())
}

/// Whatever the filter.
pub(super) fn fatal(message: &str, format: LogFormat) {
    match format {
        LogFormat::Text => tell(format_args!("error: {message}")),
        LogFormat::Json => {
            tell(serde_json::json!({"timestamp": jiff::Timestamp::now(), "level": "ERROR", "message": message}))
        }
    }
}
