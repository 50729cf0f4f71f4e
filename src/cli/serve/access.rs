//! The settings that decide who may call.

use std::path::PathBuf;

use super::values::{List, Origin};
use crate::http::{Access, Issuer, IssuerSettings, Keys, Tls};

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
pub(super) struct AccessArgs {
    /// A file with a line tenant:key for each key, perhaps followed by scopes such as read,metrics
    #[arg(long, env = "TAKT_API_KEYS_FILE", value_name = "FILE")]
    api_keys_file: Option<PathBuf>,
    /// Take this OpenID Connect provider's signed tokens as bearers, beside keys
    #[arg(long, env = "TAKT_OIDC_ISSUER", value_name = "URL", requires = "oidc_audience")]
    oidc_issuer: Option<String>,
    /// What a token's aud must include
    #[arg(long, env = "TAKT_OIDC_AUDIENCE", value_name = "TEXT", requires = "oidc_issuer")]
    oidc_audience: Option<String>,
    /// The claim that names a token's tenant
    #[arg(long, env = "TAKT_OIDC_TENANT_CLAIM", value_name = "NAME", default_value = "sub")]
    oidc_tenant_claim: String,
    /// The public client with which the page signs its user in
    #[arg(long, env = "TAKT_OIDC_CLIENT_ID", value_name = "ID", requires = "oidc_issuer")]
    oidc_client_id: Option<String>,
    /// The scopes that the page asks for, separated by spaces
    #[arg(long, env = "TAKT_OIDC_CLIENT_SCOPE", value_name = "TEXT", default_value = "openid")]
    oidc_client_scope: String,
    /// Serve HTTPS with this certificate and its chain, in PEM
    #[arg(long, env = "TAKT_TLS_CERT", value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The certificate's key, in PEM
    #[arg(long, env = "TAKT_TLS_KEY", value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// Clients need a certificate from one of these authorities
    #[arg(long, env = "TAKT_TLS_CLIENT_CA", value_name = "FILE", requires = "tls_cert")]
    tls_client_ca: Option<PathBuf>,
    /// Without keys: a proxy decides who may call, and offers the service under these host names
    #[arg(long, env = "TAKT_BEHIND_PROXY", value_name = "NAMES", default_value = "", hide_default_value = true)]
    behind_proxy: List<String>,
    /// Pages of these origins may call the API, such as https://erp.example
    #[arg(long, env = "TAKT_CORS_ORIGINS", value_name = "LIST", default_value = "", hide_default_value = true)]
    cors_origins: List<Origin>,
}

impl AccessArgs {
    pub fn access(&self) -> Result<Access, String> {
        let issuer = self.oidc_issuer.clone().zip(self.oidc_audience.clone()).map(|(url, audience)| IssuerSettings {
            url,
            audience,
            tenant_claim: self.oidc_tenant_claim.clone(),
            page_client: self.oidc_client_id.clone().map(|id| (id, self.oidc_client_scope.clone())),
        });
        Ok(Access {
            keys: self.api_keys_file.clone().map(Keys::from_file).transpose()?,
            issuer: issuer.map(Issuer::follow).transpose()?,
            needs_certificate: self.tls_client_ca.is_some(),
            proxied_as: self.behind_proxy.0.clone(),
            foreign_origins: self.cors_origins.0.iter().map(|origin| origin.0.clone()).collect(),
        })
    }

    pub fn tls(&self) -> Result<Option<Tls>, String> {
        let files = self.tls_cert.clone().zip(self.tls_key.clone());
        files.map(|(chain, key)| Tls::from_files(chain, key, self.tls_client_ca.clone())).transpose()
    }
}
