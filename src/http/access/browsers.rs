//! Keeps a web page from driving a service without keys through its visitor's browser.

use std::net::IpAddr;

use axum::extract::Request;
use axum::http::header::{HOST, ORIGIN};
use axum::http::uri::Authority;

pub(super) fn admit(request: &Request, proxied_as: &[String]) -> Result<(), &'static str> {
    let header = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let is_proxied = |authority: &str| {
        let listed = |given: Authority| proxied_as.iter().any(|name| name.eq_ignore_ascii_case(given.host()));
        authority.parse().is_ok_and(listed)
    };

    // A page can point a name of its own at this machine, and would then count as the same origin.
    let host = header(HOST.as_str());
    if host.is_some_and(|host| !is_proxied(host) && !is_direct(host, !proxied_as.is_empty())) {
        return Err("this Host name is not the service's; without keys, use localhost or a name in --behind-proxy");
    }

    let same_origin = match (header("sec-fetch-site"), header(ORIGIN.as_str())) {
        (Some(site), _) => matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => origin.split_once("://").is_some_and(|(_, authority)| {
            host.is_some_and(|host| host.eq_ignore_ascii_case(authority)) || is_proxied(authority)
        }),
        (None, None) => true,
    };
    if request.method().is_safe() || same_origin {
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
