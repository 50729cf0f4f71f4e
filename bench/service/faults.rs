//! Kills and freezes servers and crashes the database while jobs come in, and counts the accepted jobs that are lost.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::support::postgres::Cluster;
use crate::support::{Client, Database, lasting, tiny};

/// Longer than a lease, so that a frozen server's jobs are taken over before it wakes.
const FROZEN_FOR: Duration = Duration::from_secs(14);
/// Of so many faults one is a freeze, and on PostgreSQL another a crash of the database.
const ROUND: usize = 10;
const MOST_JOBS_A_FAULT: usize = 6;

/// Prints a row, and returns the number of jobs lost.
pub fn survive(name: &str, database: &Database, cluster: Option<&Cluster>, faults: usize) -> usize {
    let start = || crate::start(database, "--workers 2 --database-connections 3");
    let (began, mut server) = (Instant::now(), start());
    let (mut accepted, mut frozen, mut woken) = (Vec::new(), VecDeque::new(), Vec::new());
    let (mut freezes, mut crashes) = (0, 0);
    for number in 0..faults {
        let (client, stopped) = (Client::clone(&server), AtomicBool::new(false));
        let (is_freeze, crashing) = (number % ROUND == 3, cluster.filter(|_| number % ROUND == 7));
        accepted.extend(std::thread::scope(|scope| {
            let submitting = scope.spawn(|| submit_until(&client, &stopped));
            std::thread::sleep(Duration::from_millis((1 + number * 7 % 40) as u64));
            match crashing {
                Some(cluster) => cluster.crash(),
                // A request to a frozen server would wait with it.
                None if is_freeze => {}
                None => server.kill(),
            }
            stopped.store(true, Ordering::Relaxed);
            submitting.join().expect("submitting does not panic")
        }));
        // They have had a round in which to write what they should not.
        woken.clear();
        if let Some(cluster) = crashing {
            cluster.start();
            crashes += 1;
            continue;
        }
        if is_freeze {
            database.while_locked(|| server.freeze());
            freezes += 1;
        }
        let earlier = std::mem::replace(&mut server, start());
        frozen.extend(is_freeze.then(|| (Instant::now(), earlier)));
        woken.extend(frozen.pop_front_if(|(since, _)| since.elapsed() > FROZEN_FOR).map(|(_, sleeper)| sleeper));
        woken.iter().for_each(|sleeper| sleeper.signal(Signal::CONT));
    }
    frozen.iter().for_each(|(_, sleeper)| sleeper.signal(Signal::CONT));
    let ends: Vec<_> = accepted.iter().map(|job| server.get(&format!("{job}?wait=120")).json()).collect();
    let lost = ends.iter().filter(|job| job["status"] != "completed" || !job["objective"].is_i64()).count();
    let resumed = ends.iter().filter(|job| job["attempts"].as_i64() > Some(1)).count();
    let (kills, jobs, seconds) = (faults - freezes - crashes, accepted.len(), began.elapsed().as_secs());
    println!("| {name} | {kills} | {freezes} | {crashes} | {jobs} | {resumed} | {lost} | {seconds} s |");
    lost
}

/// The paths of the jobs that got a 202.
fn submit_until(client: &Client, stopped: &AtomicBool) -> Vec<String> {
    let requests = [lasting(0.03), tiny(), tiny()].map(|request| request.to_string());
    let turns = requests.iter().cycle().take(MOST_JOBS_A_FAULT).take_while(|_| !stopped.load(Ordering::Relaxed));
    let answers = turns.filter_map(|request| client.try_post("/v1/jobs", request.clone()));
    answers.filter(|answer| answer.status == 202).map(|answer| answer.header("location").to_owned()).collect()
}
