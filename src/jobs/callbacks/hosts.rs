//! Where callbacks may go.

use std::str::FromStr;

use reqwest::Url;

/// `host`, on any port, or `host:port`.
#[derive(Clone, Debug)]
pub(crate) struct CallbackHost {
    name: String,
    port: Option<u16>,
}

impl FromStr for CallbackHost {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let refusal = || "expected a host or host:port, such as erp.example.com, 127.0.0.1:9000 or [::1]".to_owned();
        if text.contains(['/', '@', '?', '#', '*', '\\']) {
            return Err(refusal());
        }
        // Through the same parser as the URLs, so that both are spelled alike. It drops a default port.
        let url = Url::parse(&format!("http://{text}")).map_err(|_| refusal())?;
        let port = text.rsplit_once(':').and_then(|(_, port)| port.parse().ok());
        Ok(Self { name: url.host_str().ok_or_else(refusal)?.to_owned(), port })
    }
}

/// The URL, if it leads to a listed host.
pub(crate) fn admit(url: &str, hosts: &[CallbackHost]) -> Result<Url, String> {
    if url.contains(char::is_control) {
        return Err("the callback URL has a control character".into());
    }
    let url = Url::parse(url).map_err(|error| format!("the callback URL is not a URL: {error}"))?;
    let (Some(name), "http" | "https") = (url.host_str(), url.scheme()) else {
        return Err("the callback URL must begin with http:// or https://".into());
    };
    let port = url.port_or_known_default();
    if hosts.iter().any(|host| host.name == name && (host.port.is_none() || host.port == port)) {
        Ok(url)
    } else {
        Err(format!("{} is not among this service's --callback-hosts", &url.origin().ascii_serialization()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_listed_host_and_port_are_admitted() {
        let hosts = ["ERP.example", "mes.example:80", "[::1]"].map(|host| host.parse().unwrap());
        for url in ["https://erp.example/done", "http://Erp.Example:81", "http://mes.example/", "http://[::1]:9/"] {
            assert!(admit(url, &hosts).is_ok(), "{url}");
        }
        for url in [
            "https://mes.example/",
            "http://erp.example.other.example/",
            "http://erp.example@other.example/",
            "http://other.example/erp.example",
            "http://other.example\\@erp.example/",
            "http://erp.example/\0",
            "ftp://erp.example/",
            "erp.example",
        ] {
            assert!(admit(url, &hosts).is_err(), "{url}");
        }
    }

    #[test]
    fn a_list_entry_that_could_never_match_is_refused() {
        for host in ["https://erp.example", "*.example", "", "erp.example:http"] {
            assert!(host.parse::<CallbackHost>().is_err(), "{host}");
        }
    }
}
