//! Tokens from an OpenID Connect provider. Its keys come from discovery, and follow its rotation.

use std::net::IpAddr;
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::jwk::Jwk;
use jsonwebtoken::{DecodingKey, Validation};
use reqwest::{Client, Url};
use serde_json::Value;
use tokio::sync::Mutex;
use tokio::time::{Instant, sleep, sleep_until};

use super::{Caller, Scope, signatures};
use crate::http::code::Code;
use crate::http::problem::{Answer, Refusal};
use crate::jobs::{http_client, root_cause};
use crate::store::Tenant;

const FETCH_TIMEOUT: Duration = Duration::from_secs(5);
/// So long may a key that the provider has withdrawn still be accepted.
const REFRESH_INTERVAL: Duration = Duration::from_secs(60);
/// An unknown key is a reason to fetch, and anyone can send one.
const SHORTEST_FETCH_PAUSE: Duration = Duration::from_secs(1);
/// For a token's `nbf`, in seconds.
const CLOCK_SKEW_S: u64 = 60;

#[derive(Clone)]
pub(crate) struct Issuer(Arc<Shared>);

pub(crate) struct IssuerSettings {
    pub url: String,
    pub audience: String,
    pub tenant_claim: String,
    /// With which the page signs its user in, and the scopes that it asks for.
    pub page_client: Option<(String, String)>,
}

/// What the page needs to sign its user in.
#[derive(serde::Serialize)]
pub(in crate::http) struct SignIn {
    client_id: String,
    scope: String,
    audience: String,
    authorization_endpoint: String,
    pub token_endpoint: String,
}

struct Shared {
    settings: IssuerSettings,
    client: Client,
    published: RwLock<Arc<Published>>,
    /// When the last fetch began, and whether it worked.
    last_fetch: Mutex<Option<(Instant, bool)>>,
}

#[derive(Default)]
struct Published {
    /// Exactly as its tokens spell it.
    name: String,
    keys: Vec<(Option<String>, DecodingKey)>,
    /// For authorization, and for tokens.
    endpoints: Option<(Url, Url)>,
}

impl Issuer {
    /// Fetches the keys in the background, so that a provider that is away does not stop the start.
    pub fn follow(settings: IssuerSettings) -> Result<Self, String> {
        let is_local = is_loopback(&trusted(&settings.url).map_err(|cause| format!("--oidc-issuer {cause}"))?);
        let _ = signatures::RING.install_default();
        let client = http_client(|builder| if is_local { builder.no_proxy() } else { builder }.timeout(FETCH_TIMEOUT));
        let client = client.map_err(|error| error.to_string())?;
        let (published, last_fetch) = Default::default();
        let issuer = Self(Arc::new(Shared { settings, client, published, last_fetch }));
        let followed = issuer.clone();
        tokio::spawn(async move {
            loop {
                followed.refresh().await;
                sleep(REFRESH_INTERVAL).await;
            }
        });
        Ok(issuer)
    }

    pub(super) async fn holder_of(&self, token: &str) -> Answer<Caller> {
        let header = jsonwebtoken::decode_header(token).map_err(|_| refuse("it is no signed JWT"))?;
        let is_meant = |(id, _): &&(Option<String>, _)| header.kid.is_none() || *id == header.kid;
        if !self.published().keys.iter().any(|key| is_meant(&key)) && !self.refresh().await {
            return Err(Refusal::new(Code::IssuerUnavailable, "the token's issuer cannot be asked for its keys"));
        }
        let published = self.published();
        let mut rules = Validation::new(header.alg);
        rules.set_issuer(&[&published.name]);
        rules.set_audience(&[&self.0.settings.audience]);
        rules.set_required_spec_claims(&["exp", "iss", "aud"]);
        // The second undoes the first for `exp`.
        (rules.leeway, rules.reject_tokens_expiring_in_less_than, rules.validate_nbf) =
            (CLOCK_SKEW_S, CLOCK_SKEW_S, true);
        for (_, key) in published.keys.iter().filter(is_meant) {
            match jsonwebtoken::decode::<Value>(token, key, &rules).map_err(|error| error.into_kind()) {
                Ok(token) => return self.caller(&token.claims),
                Err(ErrorKind::InvalidSignature) => {}
                Err(ErrorKind::ExpiredSignature) => return Err(refuse("it has expired")),
                Err(ErrorKind::ImmatureSignature) => return Err(refuse("it is not valid yet")),
                Err(ErrorKind::InvalidAudience) => return Err(refuse("it is for another audience")),
                Err(ErrorKind::InvalidIssuer) => return Err(refuse("it is from another issuer")),
                Err(_) => return Err(refuse("it needs the claims `iss`, `aud` and `exp`")),
            }
        }
        Err(refuse("none of the issuer's keys has signed it"))
    }

    pub(in crate::http) async fn sign_in(&self) -> Option<SignIn> {
        let (client_id, scope) = self.0.settings.page_client.clone()?;
        if self.published().endpoints.is_none() {
            self.refresh().await;
        }
        let (authorization, token) = self.published().endpoints.clone()?;
        let audience = self.0.settings.audience.clone();
        Some(SignIn {
            client_id,
            scope,
            audience,
            authorization_endpoint: authorization.into(),
            token_endpoint: token.into(),
        })
    }

    fn caller(&self, claims: &Value) -> Answer<Caller> {
        let claim = &self.0.settings.tenant_claim;
        let tenant = match &claims[claim] {
            Value::String(name) if !name.is_empty() && !name.contains(char::is_control) => name.clone(),
            Value::Number(number) => number.to_string(),
            _ => return Err(refuse(&format!("it names no tenant in the claim `{claim}`"))),
        };
        let lists = ["scope", "scp", "roles"].map(|name| &claims[name]);
        let items =
            lists.into_iter().flat_map(|list| list.as_array().map_or(std::slice::from_ref(list), Vec::as_slice));
        let words = items.filter_map(Value::as_str).flat_map(str::split_whitespace);
        let scopes = words.filter_map(|word| Scope::named(word.strip_prefix("takt:")?)).collect();
        Ok(Caller {
            tenant: Tenant::new(&tenant),
            key: None,
            subject: claims["sub"].as_str().map(String::from),
            scopes,
        })
    }

    fn published(&self) -> Arc<Published> {
        self.0.published.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Whether a fetch that began after this call has worked. Callers share one.
    async fn refresh(&self) -> bool {
        let asked = Instant::now();
        let mut last = self.0.last_fetch.lock().await;
        match *last {
            Some((began, has_worked)) if began > asked => return has_worked,
            Some((began, _)) => sleep_until(began + SHORTEST_FETCH_PAUSE).await,
            None => {}
        }
        // Should the caller hang up, the pause holds all the same.
        let has_worked = last.is_some_and(|(_, has_worked)| has_worked);
        let (_, has_worked) = last.insert((Instant::now(), has_worked));
        let fetched = self.fetch().await.inspect_err(|cause| tracing::warn!(cause, "cannot fetch the issuer's keys"));
        *has_worked = fetched.is_ok();
        if let Ok(published) = fetched {
            *self.0.published.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(published);
        }
        *has_worked
    }

    async fn fetch(&self) -> Result<Published, String> {
        let url = self.0.settings.url.trim_end_matches('/');
        let discovery = self.get(&format!("{url}/.well-known/openid-configuration")).await?;
        let name = discovery["issuer"].as_str().unwrap_or_default();
        if name.trim_end_matches('/') != url {
            return Err(format!("its discovery document calls it {name:?}"));
        }
        let set = self.get(discovery["jwks_uri"].as_str().unwrap_or_default()).await?;
        let key = |json: &Value| {
            let jwk: Jwk = serde_json::from_value(json.clone()).ok().filter(|_| json["use"] != "enc")?;
            Some((jwk.common.key_id.clone(), DecodingKey::from_jwk(&jwk).ok()?))
        };
        let keys = set["keys"].as_array().ok_or("its jwks_uri gives no keys")?;
        let endpoint = |name| trusted(discovery[name].as_str()?).ok();
        let endpoints = endpoint("authorization_endpoint").zip(endpoint("token_endpoint"));
        Ok(Published { endpoints, name: name.to_owned(), keys: keys.iter().filter_map(key).collect() })
    }

    async fn get(&self, url: &str) -> Result<Value, String> {
        let request = self.0.client.get(trusted(url).map_err(|cause| format!("{url:?} {cause}"))?);
        let body = async { request.send().await?.error_for_status()?.bytes().await }.await;
        let body = body.map_err(|error| format!("{url}: {}", root_cause(&error)))?;
        serde_json::from_slice(&body).map_err(|_| format!("{url} gives no JSON"))
    }
}

fn refuse(cause: &str) -> Refusal {
    Refusal::new(Code::Unauthorized, format!("the token is not accepted: {cause}"))
}

/// Whoever could change the keys on their way could make tokens.
fn trusted(url: &str) -> Result<Url, &'static str> {
    let url = Url::parse(url).ok().filter(|url| url.scheme() == "https" || url.scheme() == "http" && is_loopback(url));
    url.ok_or("must be an https:// URL, or one on loopback")
}

fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default();
    host == "localhost" || host.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
}
