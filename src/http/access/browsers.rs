//! Keeps a web page from driving a service without keys through its visitor's browser.

use std::net::IpAddr;

use axum::extract::Request;
use axum::http::header::{HOST, ORIGIN};
use axum::http::uri::Authority;

use super::Access;

pub(super) fn admit(request: &Request, access: &Access) -> Result<(), &'static str> {
    let header = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    // The entries for this name, each with the given authority.
    let listed = |authority: &str| {
        let given = authority.parse::<Authority>().ok();
        let entries = access.proxied_as.iter().filter_map(|entry| entry.parse::<Authority>().ok());
        entries.filter_map(move |entry| {
            Some((given.clone().filter(|it| it.host().eq_ignore_ascii_case(entry.host()))?, entry))
        })
    };

    // A page can point a name of its own at this machine, and would then count as the same origin. Over TLS it cannot.
    // Proxies often drop the port.
    let host = header(HOST.as_str());
    let is_own = |host| listed(host).next().is_some() || is_direct(host, !access.proxied_as.is_empty());
    if !access.needs_certificate && host.is_some_and(|host| !is_own(host)) {
        return Err("this Host name is not the service's; without keys, use localhost or a name in --behind-proxy");
    }

    let same_origin = match (header("sec-fetch-site"), header(ORIGIN.as_str())) {
        (Some(site), _) => matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => origin.split_once("://").is_some_and(|(scheme, authority)| {
            let port = |it: &Authority| it.port_u16().unwrap_or(if scheme == "https" { 443 } else { 80 });
            host.is_some_and(|host| host.eq_ignore_ascii_case(authority))
                || listed(authority).any(|(given, entry)| entry.port().is_none() || port(&entry) == port(&given))
        }),
        (None, None) => true,
    };
    let is_allowed = request.headers().get(ORIGIN).is_some_and(|origin| access.foreign_origins.contains(origin));
    if request.method().is_safe() || same_origin || is_allowed {
        Ok(())
    } else {
        Err("without keys, this service takes no writes from another site's page")
    }
}

/// Whether the host is one that no outside name server decides.
fn is_direct(host: &str, any_address: bool) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    match authority.host().trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => any_address || address.is_loopback(),
        Err(_) => authority.host().eq_ignore_ascii_case("localhost"),
    }
}
