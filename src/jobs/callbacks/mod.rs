//! Posts each ended job to its `callback_url`, at least once, as the Standard Webhooks specification describes.

mod hosts;
mod pauses;
mod signature;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use reqwest::header::{CONTENT_TYPE, RETRY_AFTER};
use reqwest::{Client, StatusCode};
use tokio::sync::Semaphore;
use tokio::task::JoinSet;

pub(crate) use hosts::CallbackHost;
pub(super) use hosts::admit;
pub(crate) use signature::{replace_secret, signing_secret};

use super::memory::estimate;
use super::outage::Outage;
use super::traces::{Kind, Span};
use super::{Jobs, Result, http_client, root_cause, telemetry};
use crate::store::{DueCallback, Settlement, Topic};

/// The shortest that the specification recommends.
const TIMEOUT: Duration = Duration::from_secs(15);
/// Longer than an attempt can take, so that two processes do not post at once.
const HOLD: Duration = Duration::from_secs(20);
/// No sender is shared, so that a receiver that hangs delays only its own tenant.
const SENDERS_PER_TENANT: usize = 64;

enum Answer {
    Delivered,
    /// With the pause that the receiver asks for.
    Retry(String, Option<Duration>),
    /// The host is not on this process's list. Another's may have it.
    NotListed(String),
    GiveUp(String),
}

pub(super) fn client() -> std::io::Result<Client> {
    // A proxy, like a redirect, would lead to a host that is not on the list.
    http_client(|builder| builder.no_proxy().timeout(TIMEOUT))
}

pub(super) async fn deliver_all(jobs: Jobs, client: Client) {
    let mut due = jobs.store.subscribe(Topic::Callbacks);
    let mut outage = Outage::of("looking for callbacks");
    let mut claiming = Outage::of("claiming a callback");
    let mut senders = HashMap::new();
    let mut sending = JoinSet::new();
    while !jobs.shutdown.has_begun() {
        while sending.try_join_next().is_some() {}
        let under_way = sending.len();
        for tenant in outage.watch(jobs.store.tenants_with_due_callbacks().await).unwrap_or_default() {
            let free = senders.entry(tenant.clone()).or_insert_with(|| Arc::new(Semaphore::new(SENDERS_PER_TENANT)));
            if let Ok(sender) = free.clone().try_acquire_owned()
                && let Some(callback) = claiming.watch(jobs.store.claim_callback(&tenant, HOLD).await).flatten()
            {
                let (jobs, client) = (jobs.clone(), client.clone());
                sending.spawn(async move {
                    deliver(&jobs, &client, &callback).await;
                    drop(sender);
                });
            }
        }
        if sending.len() == under_way {
            tokio::select! {
                () = due.changed() => {}
                Some(_) = sending.join_next() => {}
            }
        }
    }
    sending.detach_all();
}

async fn deliver(jobs: &Jobs, client: &Client, callback: &DueCallback) {
    let answer = post(jobs, client, callback).await.unwrap_or_else(|error| Answer::Retry(error.to_string(), None));
    let (job, attempt) = (callback.job.id, callback.attempt);
    let settlement = match answer {
        Answer::Delivered => Settlement::Delivered,
        Answer::Retry(error, asked) => match pauses::after_failure(attempt, asked) {
            Some(pause) => Settlement::Retry { pause, error },
            None => Settlement::Abandoned { error },
        },
        Answer::NotListed(error) => match pauses::for_another_process(callback.owed_for) {
            Some(pause) => Settlement::PassOn { pause, error },
            None => Settlement::Abandoned { error },
        },
        Answer::GiveUp(error) => Settlement::Abandoned { error },
    };
    match &settlement {
        Settlement::Delivered => telemetry::called_back("delivered"),
        Settlement::Retry { error: reason, .. } => {
            tracing::warn!(%job, attempt, reason, "callback failed, and will be tried again");
            telemetry::called_back("retried");
        }
        Settlement::PassOn { error: reason, .. } => tracing::info!(%job, reason, "callback left to another process"),
        Settlement::Abandoned { error: reason } => {
            tracing::error!(%job, attempt, reason, "callback given up");
            telemetry::called_back("abandoned");
        }
    }
    Outage::of("recording a callback").watch(jobs.store.settle_callback(callback, &settlement).await);
}

async fn post(jobs: &Jobs, client: &Client, callback: &DueCallback) -> Result<Answer> {
    // The list may have changed since the job was accepted.
    let url = match admit(&callback.url, &jobs.settings.callback_hosts) {
        Ok(url) => url,
        Err(reason) => return Ok(Answer::NotListed(reason)),
    };
    let mut share = jobs.memory.empty_share();
    share.force(estimate::showing(callback.job.details.len()));
    let body = serde_json::to_vec(&jobs.view(&callback.job)?.into_callback())?;
    let (id, timestamp) = (format!("msg_{}", callback.job.id), Timestamp::now().as_second());
    let signature = signing_secret(&jobs.store, &callback.tenant).await?.sign(&id, timestamp, &body);
    let mut span = Span::start("callback", Kind::Client, callback.traceparent.as_deref());
    span.set("takt.job.id", callback.job.id.to_string());
    let mut request = client
        .post(url)
        .header(CONTENT_TYPE, "application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", timestamp)
        .header("webhook-signature", signature)
        .body(body);
    if let Some(traceparent) = span.traceparent() {
        request = request.header("traceparent", traceparent);
    }
    let sent = request.send().await;
    if !sent.as_ref().is_ok_and(|response| response.status().is_success()) {
        span.fail("it was not delivered");
    }
    let response = match sent {
        Ok(response) => response,
        // The URL may hold a token, so it stays out of the log.
        Err(error) => return Ok(Answer::Retry(root_cause(&error.without_url()), None)),
    };
    let asked = response.headers().get(RETRY_AFTER).and_then(|value| pauses::retry_after(value.to_str().ok()?));
    Ok(match response.status() {
        status if status.is_success() => Answer::Delivered,
        StatusCode::GONE => Answer::GiveUp("the receiver answered 410 Gone".into()),
        status => Answer::Retry(format!("the receiver answered {status}"), asked),
    })
}
