//! The real server over a socket, on SQLite and on a PostgreSQL that the tests start.

#![cfg(all(unix, feature = "server"))]

mod access;
mod callbacks;
mod cluster;
mod conditions;
mod connecting;
mod credentials;
mod events;
mod failover;
mod faults;
mod forms;
mod fortnight;
mod idempotency;
mod inputs;
mod jobs;
mod labels;
mod limits;
mod memory;
mod operating;
mod plans;
mod platform;
mod postgres;
mod releases;
mod restarts;
mod sqlite;
mod stored;
mod support;
mod traces;
mod upgrade;
