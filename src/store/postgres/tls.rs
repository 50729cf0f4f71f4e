//! What libpq's `ssl…` parameters ask for, in rustls. The files are read for each connection.

use std::sync::Arc;

use rustls::client::WebPkiServerVerifier;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::version::{TLS12, TLS13};
use rustls::{CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};

use super::url::Parameters;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Mode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

impl Mode {
    pub fn of(parameters: &Parameters) -> Result<Self, String> {
        use Mode::*;
        let words = [
            ("disable", Disable),
            ("allow", Allow),
            ("prefer", Prefer),
            ("require", Require),
            ("verify-ca", VerifyCa),
            ("verify-full", VerifyFull),
        ];
        let by_old_name = (parameters.get("requiressl") == Some("1")).then_some(Require);
        match (parameters.choice("sslmode", &words)?.or(by_old_name), parameters.get("sslrootcert")) {
            (None | Some(VerifyFull), Some("system")) => Ok(VerifyFull),
            (_, Some("system")) => Err("sslrootcert=system needs sslmode=verify-full".into()),
            (Some(Require), Some(_)) => Ok(VerifyCa),
            (mode, _) => Ok(mode.unwrap_or(Prefer)),
        }
    }
}

pub(super) fn configure(parameters: &Parameters, mode: Mode) -> Result<ClientConfig, String> {
    let provider = Arc::new(crate::store::cryptography());
    let minors = [("TLSv1", 0), ("TLSv1.1", 1), ("TLSv1.2", 2), ("TLSv1.3", 3)];
    let allowed = parameters.choice("ssl_min_protocol_version", &minors)?.unwrap_or(0)
        ..=parameters.choice("ssl_max_protocol_version", &minors[2..])?.unwrap_or(3);
    let versions: Vec<_> =
        [(2, &TLS12), (3, &TLS13)].into_iter().filter(|(minor, _)| allowed.contains(minor)).map(|(_, it)| it).collect();

    let (mut roots, mut given) = (RootCertStore::empty(), Vec::new());
    match parameters.get("sslrootcert").filter(|_| mode >= Mode::VerifyCa) {
        None => roots.roots = webpki_roots::TLS_SERVER_ROOTS.into(),
        Some("system") => drop(roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs)),
        Some(_) => {
            given = read(parameters, "sslrootcert")?;
            roots.add_parsable_certificates(given.clone());
        }
    }
    let chains = WebPkiServerVerifier::builder_with_provider(roots.into(), provider.clone());
    let chains = chains
        .with_crls(read(parameters, "sslcrl")?)
        .build()
        .map_err(|error| format!("sslrootcert or sslcrl: {error}"))?;

    let builder = ClientConfig::builder_with_provider(provider).with_protocol_versions(&versions);
    let builder = builder.map_err(|_| "ssl_min_protocol_version is above ssl_max_protocol_version")?;
    let builder = builder.dangerous().with_custom_certificate_verifier(Arc::new(Verifier { mode, chains, given }));
    let is_offered = parameters.choice("sslcertmode", &[("disable", false), ("allow", true)])?.unwrap_or(true);
    let mut config = if is_offered && parameters.get("sslcert").is_some() {
        let key: Option<PrivateKeyDer> = read(parameters, "sslkey")?.pop();
        let certified = builder.with_client_auth_cert(read(parameters, "sslcert")?, key.ok_or("sslcert needs sslkey")?);
        certified.map_err(|error| format!("sslcert and sslkey: {error}"))?
    } else {
        builder.with_no_client_auth()
    };
    config.enable_sni = parameters.get("sslsni") != Some("0");
    config.alpn_protocols = vec![b"postgresql".into()];
    Ok(config)
}

/// From the file that a parameter names, or from its own text. None where it is not given.
fn read<T: PemObject>(parameters: &Parameters, name: &str) -> Result<Vec<T>, String> {
    let Some(value) = parameters.get(name) else { return Ok(Vec::new()) };
    let pem = if value.contains("-----BEGIN") { Ok(value.to_owned()) } else { std::fs::read_to_string(value) };
    let pem = pem.map_err(|error| format!("cannot read {name} {value:?}: {error}"))?;
    if pem.contains("ENCRYPTED PRIVATE KEY") || pem.contains("Proc-Type: 4,ENCRYPTED") {
        return Err(format!("takt cannot decrypt {name}: give it a copy made by `openssl pkey -in KEY -out COPY`"));
    }
    match T::pem_slice_iter(pem.as_bytes()).collect::<Result<Vec<_>, _>>() {
        Ok(found) if !found.is_empty() => Ok(found),
        _ => Err(format!("{name} is not a PEM file of the right kind")),
    }
}

/// For a failed handshake: what to change, where libpq would have connected.
pub(super) fn advice(failure: &str) -> &'static str {
    if failure.contains("UnsupportedCertVersion") {
        "; the server's certificate is of X.509 version 1: issue one of version 3, as openssl does when it is given an \
         extension such as subjectAltName"
    } else if failure.contains("CaUsedAsEndEntity") {
        "; the server's certificate is an authority's: name that very certificate in sslrootcert, or issue one with CA:FALSE"
    } else if failure.contains("not valid for") {
        "; sslmode=verify-full needs the host among the certificate's subjectAltName"
    } else if failure.contains("UnknownIssuer") {
        "; sslrootcert must have the authority that signed the server's certificate"
    } else {
        ""
    }
}

#[derive(Debug)]
struct Verifier {
    mode: Mode,
    chains: Arc<WebPkiServerVerifier>,
    /// The certificates in `sslrootcert`.
    given: Vec<CertificateDer<'static>>,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        use CertificateError::{NotValidForName, NotValidForNameContext, Other};
        if self.mode >= Mode::VerifyCa {
            // The dates are checked first and the name last, so each of these two faults rules out the earlier ones.
            match self.chains.verify_server_cert(certificate, intermediates, name, ocsp, now) {
                Ok(_) | Err(Error::InvalidCertificate(NotValidForName | NotValidForNameContext { .. })) => {}
                Err(Error::InvalidCertificate(Other(fault)))
                    if format!("{fault:?}").contains("CaUsedAsEndEntity") && self.given.contains(certificate) => {}
                Err(error) => return Err(error),
            }
        }
        if self.mode == Mode::VerifyFull {
            rustls::client::verify_server_name(&ParsedCertificate::try_from(certificate)?, name)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.chains.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.chains.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.chains.supported_verify_schemes()
    }
}
