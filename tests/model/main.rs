//! Requests through the library: reading, validation, dates, the checker, hints and conflicts.

mod agreement;
mod benchmarks;
mod calendars;
mod changes;
mod checker;
mod compatibility;
mod conflicts;
mod dates;
mod explanations;
mod facts;
mod far_ends;
mod freezing;
mod generator;
mod json;
mod mutations;
#[path = "../service/support/plant.rs"]
mod plant;
mod plant_calendars;
mod plant_proofs;
mod plant_requests;
mod plant_rules;
mod plant_schedules;
mod promises;
mod reach;
mod reference;
mod replanning;
mod replay;
mod requests;
mod schedules;
mod skipping;
mod support;
mod validation;
