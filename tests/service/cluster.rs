//! Several processes on one database.

use std::process::Command;

use crate::support::*;

on_both_databases!(
    processes_that_start_together_share_the_queue,
    any_process_waits_for_and_cancels_any_job,
    a_newer_schema_is_refused,
);

fn processes_that_start_together_share_the_queue(database: &Database) {
    let servers = [(); 4].map(|()| Server::launch(Command::new(TAKT), database, "")).map(Server::ready);
    let long = [(); 4].map(|()| servers[0].submit(&endless()));
    long.iter().for_each(|job| drop(servers[1].solving(job)));
    assert_eq!(servers.each_ref().map(|server| server.metric("takt_workers_busy")), [1.0; 4]);
    long.iter().for_each(|job| drop(servers[2].cancel(job)));

    for job in at_once(40, |index| servers[index % 4].submit(&tiny())) {
        let job = servers[3].ended(&job);
        assert_eq!((&job["objective"], &job["attempts"]), (&9.into(), &1.into()));
    }
}

fn any_process_waits_for_and_cancels_any_job(database: &Database) {
    let worker = Server::start(database, "");
    let path = worker.submit(&endless());
    worker.solving(&path);
    // Starting must not take the running job for an abandoned one.
    let [waiter, canceller] = [(); 2].map(|()| Server::start(database, "--workers 0"));
    let answers = at_once(2, |index| if index == 0 { waiter.ended(&path) } else { canceller.cancel(&path) });
    assert_eq!(answers[0], answers[1]);
    assert_eq!((&answers[0]["status"], &answers[0]["attempts"]), (&"cancelled".into(), &1.into()));
}

fn a_newer_schema_is_refused(database: &Database) {
    Server::start(database, "").terminate();
    database.execute(
        "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
         SELECT 9999, 'from the future', success, checksum, 0 FROM _sqlx_migrations LIMIT 1",
    );
    let (code, log) = Server::refuses_to_start(database, "");
    assert!(code == Some(1) && log.contains("newer than this release"), "{log}");
}
