//! The sheets and columns of the plant model and of routings.

use serde_json::{Value, json};

use crate::support::*;

const ON_ONE_MACHINE: (&str, &str) = ("Operations", "order,operation,resource,duration (min)\nA,1,M,30");

fn first(problem: &Value) -> &Value {
    &problem["orders"][0]["operations"][0]
}

/// As a table says it: in minutes, with the pieces worked out, and with the cells that are carried along left out.
fn as_in_a_table(value: &mut Value, quantity: f64) {
    let minutes = |value: &Value| match value.as_str() {
        Some(text) => text.parse::<jiff::SignedDuration>().unwrap().as_secs_f64() / 60.0,
        None => value.as_f64().unwrap_or(0.0),
    };
    match value {
        Value::String(text) if text.starts_with("PT") => *value = json!(minutes(value) as i64),
        Value::String(text) if text.len() == "2027-03-09T10:00".len() && text.starts_with("20") => *text += ":00",
        Value::Array(items) => items.iter_mut().for_each(|item| as_in_a_table(item, quantity)),
        Value::Object(fields) => {
            fields.remove("meta");
            if let Some(piece) = fields.remove("per_piece") {
                let work = fields.get("duration").map_or(0.0, minutes) + quantity * minutes(&piece);
                fields.insert("duration".into(), json!(work.round() as i64));
            }
            let quantity = fields.get("quantity").and_then(Value::as_f64).unwrap_or(quantity);
            fields.values_mut().for_each(|field| as_in_a_table(field, quantity));
        }
        _ => {}
    }
}

#[test]
fn the_heat_treatment_workbook_is_the_same_request_as_its_json() {
    let files = [
        &include_bytes!("../../examples/tables/heat-treatment.xlsx")[..],
        include_bytes!("../../examples/heat-treatment.json"),
    ];
    let [mut table, mut written] = files.map(|file| run("convert", file, &[]).json());
    [&mut table, &mut written].into_iter().for_each(|request| as_in_a_table(request, 1.0));
    assert_eq!(table, written);
    assert_eq!(first(&table["problem"])["duration"], 50);
}

#[test]
fn setups_are_a_part_of_the_work_unless_they_are_done_ahead() {
    let rows = "order,operation,resource,setup (min),run time (min),amount,capacity\nA,1,M,20,30,,\nA,1,Crew,20,30,2,3\nB,1,M/N,15,5,,";
    assert_eq!(outline(&read(rows)), ["A: 1 Crew*2+M 50", "B: 1 M 20|N 20"]);

    let by_setting = workbook(&[("Operations", rows), ("Settings", "Setups,Ahead")]);
    for problem in [read_with(rows, &["--setups", "ahead"]).0, read(&by_setting)] {
        assert_eq!((&first(&problem)["duration"], &first(&problem)["setup"]), (&json!(30), &json!({"M": 20})));
        assert_eq!(problem["orders"][1]["operations"][0]["modes"][1]["setup"], json!({"N": 15}));
    }
    assert_eq!(first(&read_with(&by_setting, &["--setups", "included"]).0)["duration"], 50);

    let beside_duration =
        read_with("order,operation,resource,setup (h),duration (h)\nA,1,M,0.5,2", &["--setups", "ahead"]).0;
    assert_eq!(
        (&first(&beside_duration)["duration"], &first(&beside_duration)["setup"]),
        (&json!(120), &json!({"M": 30}))
    );
    assert_mentions(&read_with(ON_ONE_MACHINE.1, &["--setups", "ahead"]).1, "no column of setup times");
}

#[test]
fn resources_have_their_kinds_their_setters_and_their_skills() {
    let resources = "Resource,Capacity,Batch,Blocking,Held in setup,Efficiency,Setter,Skills,Default setup (min)\n\
        M,,,yes,,85%,Setter + Helper (2),,10\nOven,4,yes,no,,1.25,,,\nMould,,,,x,,,,\nSetter,,,,,,,Fitters; Testers,\nHelper,2,,,,,,fitters,";
    let operations = ("Operations", "order,operation,resource,duration (min),family\nA,1,M,30,a\nA,1,Fitters,30,a");
    let groups = ("Groups", "Group,Members,Sticky\nFitters,Mould,yes");
    let problem = read(workbook(&[operations, ("Resources", resources), groups]));
    let machine = json!({"id": "M", "blocking": true, "efficiency": 0.85, "default_setup": 10, "setup_demands": {"Setter": 1, "Helper": 2}});
    assert_eq!(problem["resources"][0], machine);
    assert_eq!(problem["resources"][1], json!({"id": "Oven", "capacity": 4, "batch": true, "efficiency": 1.25}));
    assert_eq!(problem["resources"][2], json!({"id": "Mould", "held_in_setup": true}));
    let fitters = json!({"id": "Fitters", "members": ["Setter", "Helper", "Mould"], "sticky": true});
    assert_eq!(problem["groups"], json!([fitters, {"id": "Testers", "members": ["Setter"]}]));
    assert_eq!(
        (&first(&problem)["demands"], problem["resources"].as_array().unwrap().len()),
        (&json!({"M": 1, "Fitters": 1}), 5)
    );

    let (problem, warnings) =
        read_with(workbook(&[ON_ONE_MACHINE, ("Resources", "Resource,Time efficiency\nM,80")]), &[]);
    assert_eq!(problem["resources"][0]["efficiency"], 0.8);
    assert_mentions(&warnings, "read as percent");
}

#[test]
fn columns_and_sheets_of_these_names_that_hold_other_things_are_only_carried() {
    let operations =
        ("Operations", "order,operation,resource,duration,started,assigned to,cost\nA,1,M,3,last week,Foreman,low");
    let sheets = [operations, ("Resources", "Resource,Batch\nM,B-17"), ("Materials", "Alloy,Density\nSteel,7.85")];
    let (problem, warnings) = read_with(workbook(&sheets), &[]);
    assert_eq!(first(&problem)["meta"], json!({"started": "last week", "assigned to": "Foreman", "cost": "low"}));
    assert_eq!(problem["resources"][0], json!({"id": "M", "meta": {"Batch": "B-17"}}));
    assert_mentions(&warnings, "Sheet \"Materials\" was not read");
    assert!(!warnings.contains("may not be what the table means"), "{warnings}");
}

#[test]
fn materials_are_stocked_delivered_taken_and_made() {
    let operations = "order,operation,resource,duration (h),mode,consumes,produces\n\
        A,1,M,1,,Steel: 0.1; 2 x wire,Blank\nB,1,M,1,new,Blank; Wire (1),\nB,1,N,2,old,Blank,";
    let (stock, supplies) = ("Material,Stock\nSteel,0.3\nWire,", "Material,Date,Amount\nWire,1.5,10");
    let problem = read(workbook(&[("Operations", operations), ("Materials", stock), ("Deliveries", supplies)]));
    let wire = json!({"id": "Wire", "supplies": [{"at": 90, "amount": 10}]});
    assert_eq!(problem["materials"], json!([{"id": "Steel", "stock": 0.3}, wire, {"id": "Blank"}]));
    assert_eq!(
        json!([first(&problem)["consumes"], first(&problem)["produces"]]),
        json!([{"Steel": 0.1, "Wire": 2}, {"Blank": 1}])
    );
    assert_eq!(problem["orders"][1]["operations"][0]["modes"][0]["consumes"], json!({"Blank": 1, "Wire": 1}));

    let misspelt = workbook(&[("Operations", &operations.replace("Steel:", "Steal:")), ("Materials", stock)]);
    let told = run("convert", misspelt, &["--setups", "included"]).messages;
    assert_mentions(
        &told,
        r#"row 2, column F "consumes": Order "A", operation "1": unknown material "Steal"; did you mean "Steel"?"#,
    );
}

#[test]
fn a_routing_takes_its_materials_for_each_piece_and_a_shortage_names_its_cell() {
    let sheets = [
        ("Routings", "Product,Operation,Machine,Time per piece (min),Consumes\nShaft,10,Saw,2,Steel: 0.1"),
        ("Orders", "Order,Product,Quantity\nA,Shaft,30"),
        ("Materials", "Material,Stock\nSteel,2"),
    ];
    let problem = read(workbook(&sheets));
    assert_eq!((&first(&problem)["consumes"], &problem["orders"][0]["quantity"]), (&json!({"Steel": 3}), &json!(30)));
    assert_mentions(
        run("solve", workbook(&sheets), &[]).text(),
        r#"Sheet "Materials", row 2, column A "Material": Material "Steel": it is 1 short"#,
    );
}

#[test]
fn orders_routings_and_links_have_their_further_fields() {
    let operations = "order,operation,resource,duration (h),mode,mode note,transfer lots,min wait (h),wait calendar\n\
        A,1,M,2,make,NC 7,4,,\nA,1,N,3,buy,,,,\nA,2,M,1,make,,,8,office\nA,2,N,1,buy,,,,\nB,1,M,1,,,,,";
    let problem = read(workbook(&[
        ("Operations", operations),
        ("Orders", "Order,Same mode,Reject cost,Earliness weight\nA,yes,500,2\nB,no,,"),
        ("Shifts", "Calendar,Days,From,To\nOffice,Mon-Fri,08:00,16:00"),
        ("Precedences", "From order,To order,Min lag (h),Calendar\nB,A,2,OFFICE"),
        ("Moves", "From,To,Duration (min)\nM,n,30\n*,M,15"),
        (
            "Settings",
            "Start,2027-03-22\nFreeze until,2027-03-22 14:00\nObjective,On time\nZone,W. Europe Standard Time",
        ),
    ]));
    let order = &problem["orders"][0];
    assert_eq!(json!([order["same_mode"], order["reject_cost"], order["earliness_weight"]]), json!([true, 500, 2]));
    assert_eq!(json!([first(&problem)["transfer_lots"], first(&problem)["modes"][0]["meta"]]), json!([4, "NC 7"]));
    assert_eq!(
        json!([order["operations"][1]["wait_calendar"], problem["precedences"][0]["calendar"]]),
        json!(["Office", "Office"])
    );
    assert_eq!(problem["moves"], json!([{"from": "M", "to": "N", "duration": 30}, {"to": "M", "duration": 15}]));
    assert_eq!(problem["time"]["zone"], "Europe/Berlin");
    assert_eq!(problem["freeze_until"], "2027-03-22T14:00:00");
    assert_eq!(problem["objective"], json!({"total_tardiness": 100, "makespan": 1}));
}

#[test]
fn work_under_way_and_the_last_plan_name_their_members() {
    let operations = "order,operation,resource,duration (h),fixed start,remaining (min),last plan,assigned\n\
        A,1,Crew,2,0,30,,Temp\nB,1,Crew,1,,,3,Crew: Day";
    let problem = read(workbook(&[("Operations", operations), ("Groups", "Group,Member\nCrew,Day\nCrew,Temp")]));
    assert_eq!(
        first(&problem)["fixed"],
        json!({"start": 0, "started": true, "remaining": 30, "assigned": {"Crew": "Temp"}})
    );
    assert_eq!(problem["orders"][1]["operations"][0]["planned"], json!({"start": 180, "assigned": {"Crew": "Day"}}));
}

#[test]
fn shifts_rotate_and_a_saturday_opens() {
    let shifts = "Days,From,To,Cycle start,Cycle length\n1-2,06:00,18:00,2027-03-01,8 days\n3; 4,18:00,06:00,,";
    let open = "From,To,Capacity\n2027-03-06 06:00,2027-03-06 12:30,2";
    let problem =
        read(workbook(&[ON_ONE_MACHINE, ("Shifts", shifts), ("Overtime", open), ("Settings", "Start,2027-03-01")]));
    let expected = json!({
        "id": "(default)", "cycle": {"start": "2027-03-01", "days": 8},
        "shifts": [{"cycle_days": [1, 2], "from": "06:00", "to": "18:00"}, {"cycle_days": [3, 4], "from": "18:00", "to": "06:00"}],
        "open": [{"from": "2027-03-06T06:00:00", "to": "2027-03-06T12:30:00", "capacity": 2}],
    });
    assert_eq!(problem["calendars"][0], expected);
}

#[test]
fn costs_keep_their_proportions_whatever_the_tick() {
    let operations =
        ("Operations", "order,operation,resource,duration (min),mode,cost\nA,1,M,30,own,\nA,1,N,30,bought,12.5");
    let costs = |rate: &str| {
        let (problem, warnings) =
            read_with(workbook(&[operations, ("Resources", &format!("Resource,Cost per hour\nM,{rate}\nN,"))]), &[]);
        (json!([problem["resources"][0]["cost_rate"], first(&problem)["modes"][1]["cost"]]), warnings)
    };
    assert_eq!(costs("120").0, json!([20, 125]));
    assert_eq!(costs("45").0, json!([45, 750]));
    assert_mentions(&costs("45").1, "total_cost is 60 times");
}

#[test]
fn a_setting_skips_the_orders_that_have_faults() {
    let operations = ("Operations", "order,operation,resource,duration,amount\nA,1,M,3,1\nB,1,M,3,2");
    let plan =
        run("solve", workbook(&[operations, ("Settings", "On invalid,skip order")]), &["--format", "json"]).json();
    assert_eq!((&plan["skipped"][0]["id"], &plan["objective"]), (&json!("B"), &json!(3)));
}
