//! Each tenant has its own secret, so that none can forge a callback to another.

use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::jobs::{Error, Result};
use crate::store::{Store, Tenant};

pub(crate) struct Secret(Vec<u8>);

/// Made on first use.
pub(crate) async fn signing_secret(store: &Store, tenant: &Tenant) -> Result<Secret> {
    let mut fresh = [0; 32];
    getrandom::fill(&mut fresh).map_err(|error| Error::Internal(error.to_string()))?;
    Ok(Secret(store.callback_secret(tenant, &fresh).await?))
}

impl Secret {
    /// As the specification's libraries take it.
    pub fn reveal(&self) -> String {
        format!("whsec_{}", BASE64_STANDARD.encode(&self.0))
    }

    pub(super) fn sign(&self, id: &str, timestamp: i64, body: &[u8]) -> String {
        let mut mac = Hmac::<Sha256>::new_from_slice(&self.0).expect("HMAC takes a key of any length");
        mac.update(format!("{id}.{timestamp}.").as_bytes());
        mac.update(body);
        format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()))
    }
}
