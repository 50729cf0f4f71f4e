//! The client with which takt calls others.

use std::io;

use reqwest::{Client, ClientBuilder, redirect};
use rustls::{ClientConfig, RootCertStore};

use crate::store::cryptography;

/// It follows no redirect, and trusts the system's authorities or, where there are none, the public ones.
pub(crate) fn http_client(configure: impl Fn(ClientBuilder) -> ClientBuilder) -> io::Result<Client> {
    let _ = cryptography().install_default();
    let builder = || {
        configure(
            Client::builder()
                .redirect(redirect::Policy::none())
                .user_agent(concat!("takt/", env!("CARGO_PKG_VERSION"))),
        )
    };
    let client = builder().build().or_else(|error| {
        tracing::warn!(cause = root_cause(&error), "without the system's CA certificates, takt trusts the public ones");
        let roots = RootCertStore { roots: webpki_roots::TLS_SERVER_ROOTS.into() };
        let tls = ClientConfig::builder_with_provider(cryptography().into()).with_safe_default_protocol_versions();
        let tls = tls.expect("ring has the default versions").with_root_certificates(roots).with_no_client_auth();
        builder().tls_backend_preconfigured(tls).build()
    });
    client.map_err(|error| io::Error::other(root_cause(&error)))
}

pub(crate) fn root_cause(error: &dyn std::error::Error) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}
