//! Each tenant has its own secret, so that none can forge a callback to another.

use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::jobs::{Error, Result};
use crate::store::{Store, Tenant};

pub(crate) struct Secret {
    current: Vec<u8>,
    /// During an overlap.
    previous: Option<Vec<u8>>,
}

/// Made on first use.
pub(crate) async fn signing_secret(store: &Store, tenant: &Tenant) -> Result<Secret> {
    let (current, previous) = store.callback_secrets(tenant, &fresh()?).await?;
    Ok(Secret { current, previous })
}

pub(crate) async fn replace_secret(store: &Store, tenant: &Tenant, overlap: Option<Duration>) -> Result<()> {
    Ok(store.replace_callback_secret(tenant, &fresh()?, overlap).await?)
}

fn fresh() -> Result<[u8; 32]> {
    let mut secret = [0; 32];
    getrandom::fill(&mut secret).map_err(|error| Error::Internal(error.to_string()))?;
    Ok(secret)
}

impl Secret {
    /// As the specification's libraries take it.
    pub fn reveal(&self) -> String {
        format!("whsec_{}", BASE64_STANDARD.encode(&self.current))
    }

    pub(super) fn sign(&self, id: &str, timestamp: i64, body: &[u8]) -> String {
        let signature = |key: &Vec<u8>| {
            let mut mac = Hmac::<Sha256>::new_from_slice(key).expect("HMAC takes a key of any length");
            mac.update(format!("{id}.{timestamp}.").as_bytes());
            mac.update(body);
            format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()))
        };
        std::iter::once(&self.current).chain(&self.previous).map(signature).collect::<Vec<_>>().join(" ")
    }
}
