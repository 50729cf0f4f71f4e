//! A connection URL and the `PG…` variables, read as libpq reads them. No message quotes the URL.

use std::collections::HashMap;
use std::str::FromStr;

use percent_encoding::percent_decode_str;

/// Each parameter that takt heeds or refuses, and the variable that stands in for it.
const KNOWN: [(&str, &str); 36] = [
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("port", "PGPORT"),
    ("dbname", "PGDATABASE"),
    ("user", "PGUSER"),
    ("password", "PGPASSWORD"),
    ("passfile", "PGPASSFILE"),
    ("options", "PGOPTIONS"),
    ("application_name", "PGAPPNAME"),
    ("fallback_application_name", ""),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("keepalives", ""),
    ("keepalives_idle", ""),
    ("keepalives_interval", ""),
    ("keepalives_count", ""),
    ("tcp_user_timeout", ""),
    ("channel_binding", "PGCHANNELBINDING"),
    ("sslmode", "PGSSLMODE"),
    ("requiressl", "PGREQUIRESSL"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcrl", "PGSSLCRL"),
    ("sslcrldir", "PGSSLCRLDIR"),
    ("sslcert", "PGSSLCERT"),
    ("sslcertmode", "PGSSLCERTMODE"),
    ("sslkey", "PGSSLKEY"),
    ("sslpassword", ""),
    ("sslsni", "PGSSLSNI"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
    ("gssencmode", "PGGSSENCMODE"),
    ("require_auth", "PGREQUIREAUTH"),
    ("requirepeer", "PGREQUIREPEER"),
    ("statement-cache-capacity", ""),
    ("pooler", ""),
];

pub(super) struct Parameters(HashMap<String, String>);

impl Parameters {
    pub fn read(url: &str, variable: impl Fn(&str) -> Option<String>) -> Result<Self, String> {
        let (_, rest) = url.split_once("://").ok_or("its URL must begin with postgres://")?;
        let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (authority, dbname) = rest.split_once('/').unwrap_or((rest, ""));
        let (credentials, servers) = authority.rsplit_once('@').unwrap_or(("", authority));
        let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
        let (hosts, ports): (Vec<_>, Vec<_>) = servers.split(',').map(host_and_port).unzip();
        let ports = if ports.iter().all(|port| port.is_empty()) { String::new() } else { ports.join(",") };

        let mut all = Self(HashMap::new());
        for (name, value) in KNOWN.into_iter().filter(|(_, name)| !name.is_empty()) {
            all.set(name, variable(value).unwrap_or_default());
        }
        let parts =
            [("user", user), ("password", password), ("host", &hosts.join(",")), ("port", &ports), ("dbname", dbname)];
        for (name, value) in parts {
            all.set(name, decode(value)?);
        }
        for pair in query.replace('+', " ").split('&').filter(|pair| !pair.is_empty()) {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            all.set_from_query(&decode(name)?, decode(value)?);
        }
        Ok(all)
    }

    fn set(&mut self, name: &str, value: String) {
        if !value.is_empty() {
            self.0.insert(name.into(), value);
        }
    }

    /// Besides libpq's names, it takes those that release 0.1 took.
    fn set_from_query(&mut self, name: &str, value: String) {
        let options = self.get("options").unwrap_or_default().to_owned();
        let setting = name.strip_prefix("options[").and_then(|name| name.strip_suffix(']'));
        match (name, setting) {
            ("options", _) => self.set(name, format!("{options} {value}")),
            (_, Some(setting)) => {
                let value = value.replace('\\', r"\\").replace(' ', r"\ ");
                self.set("options", format!("{options} -c {setting}={value}"));
            }
            ("ssl", _) if value == "true" => self.set("sslmode", "require".into()),
            ("ssl-mode", _) => self.set("sslmode", value),
            ("ssl-root-cert" | "ssl-ca", _) => self.set("sslrootcert", value),
            ("ssl-cert", _) => self.set("sslcert", value),
            ("ssl-key", _) => self.set("sslkey", value),
            _ if KNOWN.iter().any(|(known, _)| *known == name) => self.set(name, value),
            _ => tracing::warn!(name, "the database's URL has a parameter that takt ignores"),
        }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    pub fn list(&self, name: &str) -> Vec<&str> {
        self.get(name).map(|list| list.split(',').collect()).unwrap_or_default()
    }

    pub fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>, String> {
        self.get(name).map(|text| text.parse().map_err(|_| format!("{name} must be a whole number"))).transpose()
    }

    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>, String> {
        let Some(given) = self.get(name) else { return Ok(None) };
        let chosen = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(given));
        chosen.map(|(_, choice)| Some(*choice)).ok_or_else(|| {
            let words: Vec<_> = choices.iter().map(|(word, _)| *word).collect();
            let variable = KNOWN.iter().find(|(known, variable)| *known == name && !variable.is_empty());
            let variable = variable.map(|(_, variable)| format!(" (or {variable})")).unwrap_or_default();
            format!("{name}{variable} is {given:?}, and takt can only honour {}", words.join(", "))
        })
    }
}

fn host_and_port(server: &str) -> (&str, &str) {
    match server.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((address, port)) => (address, port.trim_start_matches(':')),
        None => server.split_once(':').unwrap_or((server, "")),
    }
}

fn decode(text: &str) -> Result<String, String> {
    percent_decode_str(text).decode_utf8().map(String::from).map_err(|_| "its URL is not UTF-8 once decoded".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_query_wins_over_the_rest_of_the_url_and_that_over_variables() {
        let url = "postgres://me:p%40ss:w@rd@a:1,[::1],%2Frun:3/plans?user=you&options[search_path]=a+b";
        let variable = |name: &str| ["PGHOST", "PGSSLMODE", "PGOPTIONS"].contains(&name).then(|| "-x".to_owned());
        let read = Parameters::read(url, variable).unwrap();
        assert_eq!((read.list("host"), read.list("port")), (vec!["a", "::1", "/run"], vec!["1", "", "3"]));
        assert_eq!(
            ["user", "password", "dbname", "sslmode", "options"].map(|name| read.get(name).unwrap()),
            ["you", "p@ss:w@rd", "plans", "-x", r"-x -c search_path=a\ b"]
        );
    }
}
