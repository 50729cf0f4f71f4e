//! One connection, direct or through a pooler.

use std::collections::HashMap;
use std::future::poll_fn;

use futures_util::future::join3;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::sync::mpsc;
use tokio::task::AbortHandle;
use tokio_postgres::types::{ToSql, Type};
use tokio_postgres::{AsyncMessage, Client, Error, Notification, Row, Socket, Statement};

/// A queue outruns the planner's statistics, and a plan made for an empty table stays cached. Every statement has
/// its index, so other scans, and joins that read a whole index, are ruled out.
const PLANNING: [&str; 6] = [
    "enable_seqscan = off",
    "enable_bitmapscan = off",
    "enable_hashjoin = off",
    "enable_mergejoin = off",
    "jit = off",
    "plan_cache_mode = force_generic_plan",
];

/// Or else a statement that waits for a lock outlives a connection given up. Not every server has the setting.
const NOTICE_HANG_UPS: &str =
    "DO $$ BEGIN SET client_connection_check_interval = '1s'; EXCEPTION WHEN OTHERS THEN NULL; END $$";

/// A pooler cannot pass the name on in the first packet, since it has sent that for other clients.
const WHAT_IS_THIS: &str = "SELECT current_setting('transaction_read_only') = 'off',
                                   (SELECT source = 'client' FROM pg_settings WHERE name = 'application_name')";

pub(super) type Parameter<'a> = (&'a (dyn ToSql + Sync), Type);

pub(super) struct Connection {
    pub client: Client,
    pub notifications: mpsc::UnboundedReceiver<Notification>,
    /// Without one, neither settings nor prepared statements nor `LISTEN` outlast a transaction.
    pub has_session: bool,
    prepared: HashMap<String, Statement>,
    transport: Transport,
}

impl Connection {
    /// `None` where the server is read-only.
    pub async fn begin<S: AsyncRead + AsyncWrite + Unpin + Send + 'static>(
        client: Client,
        mut transport: tokio_postgres::Connection<Socket, S>,
        pooler_keeps_sessions: bool,
    ) -> Result<Option<Self>, Error> {
        let (notify, notifications) = mpsc::unbounded_channel();
        let transport = tokio::spawn(async move {
            while let Some(Ok(message)) = poll_fn(|context| transport.poll_message(context)).await {
                if let AsyncMessage::Notification(notification) = message {
                    let _ = notify.send(notification);
                }
            }
        });
        let transport = Transport(transport.abort_handle());
        let mut connection = Self { client, notifications, has_session: false, prepared: HashMap::new(), transport };
        let facts = connection.client.query_typed_one(WHAT_IS_THIS, &[]).await?;
        let (is_writable, is_direct): (bool, bool) = (facts.try_get(0)?, facts.try_get(1)?);
        connection.has_session = is_direct || pooler_keeps_sessions;
        if connection.has_session {
            let isolation = "SET default_transaction_isolation = 'read committed'";
            connection.client.batch_execute(&format!("{isolation}; {}; {NOTICE_HANG_UPS}", settings(false))).await?;
        }
        Ok(is_writable.then_some(connection))
    }

    pub async fn fetch(&mut self, sql: &str, parameters: &[Parameter<'_>]) -> Result<Vec<Row>, Error> {
        if !self.has_session {
            // All three are sent at once. The timeout is for a process that freezes between them.
            let begin = format!(
                "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '5s'; {}",
                settings(true)
            );
            let client = &self.client;
            let (begun, rows, committed) = join3(
                client.batch_execute(&begin),
                client.query_typed(sql, parameters),
                client.batch_execute("COMMIT"),
            )
            .await;
            return begun.and(rows).and_then(|rows| committed.map(|()| rows));
        }
        let (values, types): (Vec<_>, Vec<_>) = parameters.iter().cloned().unzip();
        if !self.prepared.contains_key(sql) {
            self.prepared.insert(sql.to_owned(), self.client.prepare_typed(sql, &types).await?);
        }
        self.client.query(&self.prepared[sql], &values).await
    }

    /// Takes leave, so that the server logs no broken connection.
    pub async fn close(self) {
        let Self { client, mut notifications, prepared, transport: _transport, .. } = self;
        drop((client, prepared));
        while notifications.recv().await.is_some() {}
    }
}

/// The statements rely on READ COMMITTED besides, and a 202 on a synchronous commit.
fn settings(for_transaction: bool) -> String {
    let set = if for_transaction { "SET LOCAL" } else { "SET" };
    format!(
        "{}SELECT set_config('synchronous_commit', 'on', {for_transaction}) WHERE current_setting('synchronous_commit') = 'off'",
        PLANNING.map(|setting| format!("{set} {setting}; ")).concat()
    )
}

/// Closes the socket, even while an answer is awaited on it.
struct Transport(AbortHandle);

impl Drop for Transport {
    fn drop(&mut self) {
        self.0.abort();
    }
}
