//! Damages good files at random, by a fixed seed: each must be read or refused, and never panic.
//! `TAKT_MUTATIONS=1000000` makes it a fuzzer.

use crate::support::*;

const TABLE: &str = "sep=;\nTitle\nJob;Step;Machine;Duration (h);Amount;Capacity;Mode;Family;Pausable;Release;Due date;\
    Deadline;Weight;Min wait;Fixed start;Fixed end;Unit;Note\n\
    A;10;Säge;1,5;1;2;a;x;yes;22.03.2027 06:00;46470;2027-04-01T10:00+02:00;2;;;;h;\"a;b\"\n\
    A;10;Mill;1:30;1;1;b;x;yes;;;;;;;;h\n;20;Mill;1h 30min;;;;y;no;;;;;PT5M;3/24/2027 6:00 pm;25 Mar 27;min\nTotal;;;3\n";

const FRAGMENTS: [&str; 32] = [
    "",
    "\"",
    ";",
    ",",
    "\n",
    "\r",
    "\0",
    "-",
    ":",
    ".",
    "(",
    "/",
    "é",
    "９",
    "İ",
    "e308",
    "0",
    "1,500",
    "24:00",
    "-1",
    "9007199254740992",
    "99999999999999999999",
    "4294967295",
    "9999-12-31 24:00",
    "0000-01-01",
    "2958465.99999999",
    "XFD1048576",
    "ZZZZZZZ",
    "A0",
    "<mergeCell ref=\"A1:A999\"/>",
    " t=\"e\"",
    "Sun-Mon",
];

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit.max(1)
    }

    fn damage(&mut self, bytes: &mut Vec<u8>) {
        for _ in 0..=self.below(4) {
            let at = self.below(bytes.len());
            // Often a whole value is replaced, which leaves the structure around it readable.
            let is_edge = |byte: &u8| b";\n<>\"".contains(byte);
            let (from, to) = match self.below(3) {
                0 => (at, bytes.len().min(at + self.below(4))),
                _ => (
                    bytes[..at].iter().rposition(is_edge).map_or(0, |edge| edge + 1),
                    bytes[at..].iter().position(is_edge).map_or(bytes.len(), |edge| at + edge),
                ),
            };
            let other = self.below(bytes.len());
            let patch = match self.below(8) {
                0 => vec![self.below(256) as u8],
                1 | 2 => bytes[other..bytes.len().min(other + self.below(40))].to_vec(),
                _ => FRAGMENTS[self.below(FRAGMENTS.len())].into(),
            };
            bytes.splice(from..to, patch);
        }
    }
}

fn survives(default_rounds: u64, mut mutant: impl FnMut(&mut Random) -> Vec<u8>) {
    let rounds = std::env::var("TAKT_MUTATIONS").map_or(default_rounds, |rounds| rounds.parse().unwrap());
    let (mut accepted, mut panicked) = (0, Vec::new());
    for seed in 0..rounds {
        let file = mutant(&mut Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        match std::panic::catch_unwind(|| takt::read(&file)) {
            Ok(Ok(_)) => accepted += 1,
            Ok(Err(error)) => assert!(!matches!(error, takt::Error::Internal(_)), "seed {seed}: {error}"),
            Err(_) => panicked.push(seed),
        }
    }
    assert_eq!(panicked, [0; 0], "these seeds panicked");
    assert!(0 < accepted && accepted < rounds, "the damage is too light or too heavy to test anything: {accepted}");
}

#[test]
fn damaged_text() {
    takt::read(TABLE).unwrap();
    survives(1000, |random| {
        let mut file = TABLE.into();
        random.damage(&mut file);
        file
    });
}

#[test]
fn damaged_text_of_other_shapes() {
    const SHAPES: [&str; 5] = [
        "Job;Order;Task;Machine;Qty;Setup;Unit;Min/pc;Status;Predecessors;Alternative\n\
         A;1;Cut;M;4;1;h;2;Done;;\nA;2;OP2O;M/N;\";-;min;60:00;;1SS+1,5h;\nA;2;OP2O;P;4;;h;3;;;x\nb;1;Fit;N;2;1;h;2;;A/Cut;\n",
        "ID;Name;Task;Start;End;Predecessors;Resource Names;Outline Level\n\
         1;a;All;8:00;9:00;;;1\n2;b;Dig;2027-01-04 8:00;2027-01-05;;A,B[50%];2\n3;c;Fill;22:00;6:00;1FF-1h;A;1\n",
        "Times (min)\n;O1;O2\nA;4;5\nB;6;7\nMachines\n;O1;O2\nA;P;Q\nB;Q;P\n",
        "Job;Machine 1;Time 1;Machine 2;Time 2;Due\nA;P;4;Q;5;9\nB;Q;6;;;\n",
        "Job;Step 1;Step 2\nA;P: 4;Q (5)\nB;(Q, 6);\n",
    ];
    for shape in SHAPES {
        takt::read(shape).unwrap();
    }
    survives(500, |random| {
        let mut file = SHAPES[random.below(SHAPES.len())].into();
        random.damage(&mut file);
        file
    });
}

#[test]
fn damaged_workbooks() {
    let parts: Vec<_> = unzip(TEMPLATE).into_iter().filter(|part| !part.0.contains("theme")).collect();
    survives(100, |random| {
        let (mut parts, victim) = (parts.clone(), random.below(parts.len() + 1));
        parts.get_mut(victim).into_iter().for_each(|part| random.damage(&mut part.1));
        let mut file = zip(&parts);
        if victim == parts.len() {
            random.damage(&mut file);
        }
        file
    });
}

#[test]
fn damaged_projects() {
    survives(300, |random| {
        let mut file = include_bytes!("../../examples/project.xml").to_vec();
        random.damage(&mut file);
        file
    });
}
