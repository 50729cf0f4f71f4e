mod certificates;
mod client;
mod database;
pub mod plant;
pub mod postgres;
mod receiver;
mod requests;
mod server;

use std::time::{Duration, Instant};

pub use certificates::Certificates;
pub use client::Client;
pub use database::Database;
pub(crate) use database::on_both_databases;
pub use receiver::Receiver;
pub use requests::{endless, lasting, shop, tiny, with};
pub use server::{Server, TAKT};

/// Only a failing test waits this long, so it can suit the slowest machine.
pub const PATIENCE: Duration = Duration::from_secs(120);

#[track_caller]
pub fn eventually<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(began.elapsed() < PATIENCE, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

/// Calls `work` with each number below `count`, all at once.
pub fn at_once<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let start = std::sync::Barrier::new(count);
    std::thread::scope(|scope| {
        let (start, work) = (&start, &work);
        let threads: Vec<_> = (0..count).map(|index| scope.spawn(move || (start.wait(), work(index)).1)).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// The flag for a key file in which tenant `north` has `north-key` and `spare-key`, and `south` has `south-key`.
pub fn keys(database: &Database) -> String {
    let path = database.file("keys");
    std::fs::write(&path, "north:north-key\nsouth:south-key\nnorth:spare-key\n").unwrap();
    format!("--api-keys-file {}", path.display())
}
