//! Who may call: the holder of a key or, without keys, anyone who can connect and is not a foreign web page.

mod browsers;
mod keys;

use axum::extract::{Request, State};
use axum::http::header::AUTHORIZATION;
use axum::middleware::Next;

pub(crate) use keys::Keys;

use super::App;
use super::code::Code;
use super::problem::{Answer, Refusal};
use crate::store::Tenant;

/// Owns the jobs of a service without keys. A key file can name it, to keep them.
const KEYLESS_TENANT: &str = "default";

pub(crate) enum Access {
    Keys(Keys),
    /// With the host names under which a proxy offers the service, if one does.
    Keyless {
        proxied_as: Vec<String>,
    },
}

pub(super) async fn authenticate(State(app): State<App>, mut request: Request, next: Next) -> Answer {
    let tenant = match &app.settings.access {
        Access::Keyless { .. } => Tenant::new(KEYLESS_TENANT),
        Access::Keys(keys) => {
            let refuse = |detail| Refusal::new(Code::Unauthorized, detail);
            let header = request.headers().get(AUTHORIZATION).and_then(|header| header.to_str().ok());
            let bearer = header.and_then(|header| header.split_once(' '));
            let (_, key) = bearer
                .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
                .ok_or_else(|| refuse("this service needs a key, sent as `Authorization: Bearer KEY`"))?;
            keys.tenant_of(key.trim()).ok_or_else(|| refuse("the key is not known"))?
        }
    };
    request.extensions_mut().insert(tenant);
    Ok(next.run(request).await)
}

/// With keys this is not needed: a browser never adds a bearer key by itself.
pub(super) async fn guard_browsers(State(app): State<App>, request: Request, next: Next) -> Answer {
    if let Access::Keyless { proxied_as } = &app.settings.access {
        browsers::admit(&request, proxied_as).map_err(|detail| Refusal::new(Code::ForeignPage, detail))?;
    }
    Ok(next.run(request).await)
}
