//! HTTPS, with or without clients' certificates.

use std::path::PathBuf;
use std::sync::Arc;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::server::WebPkiClientVerifier;
use rustls::{RootCertStore, ServerConfig, ServerConnection};
use x509_cert::Certificate;
use x509_cert::der::Decode;

use super::reload::Reloaded;

pub(crate) type Tls = Reloaded<ServerConfig>;

impl Tls {
    pub fn from_files(chain: PathBuf, key: PathBuf, client_authorities: Option<PathBuf>) -> Result<Self, String> {
        Self::load("the TLS files", [chain, key].into_iter().chain(client_authorities).collect(), configure)
    }
}

fn configure(files: &[Vec<u8>]) -> Result<ServerConfig, String> {
    let provider = Arc::new(crate::store::cryptography());
    let clients = match files.get(2) {
        None => WebPkiClientVerifier::no_client_auth(),
        Some(authorities) => {
            let mut roots = RootCertStore::empty();
            roots.add_parsable_certificates(certificates(authorities, "--tls-client-ca")?);
            let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone()).build();
            verifier.map_err(|error| format!("--tls-client-ca: {error}"))?
        }
    };
    let chain = certificates(&files[0], "--tls-cert")?;
    let key = PrivateKeyDer::from_pem_slice(&files[1]).map_err(|_| "--tls-key has no unencrypted key in PEM")?;
    let builder = ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let config = builder.and_then(|builder| builder.with_client_cert_verifier(clients).with_single_cert(chain, key));
    let mut config = config.map_err(|error| format!("the certificate and the key do not serve together: {error}"))?;
    config.alpn_protocols = vec![b"http/1.1".into(), b"http/1.0".into()];
    Ok(config)
}

fn certificates(pem: &[u8], flag: &str) -> Result<Vec<CertificateDer<'static>>, String> {
    let all = CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>();
    all.ok().filter(|all| !all.is_empty()).ok_or_else(|| format!("{flag} has no certificate in PEM"))
}

pub(super) fn client_name(connection: &ServerConnection) -> Option<Arc<str>> {
    let certificate = Certificate::from_der(connection.peer_certificates()?.first()?).ok()?;
    Some(certificate.tbs_certificate.subject.to_string().into())
}
