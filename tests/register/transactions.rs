//! Each committed state is found again at its time, with its document, however a client frames its transactions.

use super::split;
use crate::client::{Db, LOAD};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

/// The register as a plain model: the owner of each estate, and the estate and the height of each unit.
#[derive(Clone)]
struct Model {
    owners: [i64; 2],
    units: BTreeMap<String, (usize, i32)>,
    /// The two halves of the unit of the first estate, while it is split.
    halves: Option<[String; 2]>,
}

impl Model {
    fn rows(&self) -> Vec<String> {
        let row = |(name, &(estate, top)): (&String, &(usize, i32))| {
            format!("{name}|party {}|{top}", self.owners[estate])
        };
        self.units.iter().map(row).collect()
    }

    /// Takes a random step, and gives its statement. Each changes something.
    fn step(&mut self, rng: &mut Rng, number: usize) -> String {
        let (name, (estate, top)) =
            rng.choice(&self.units).map(|(name, facts)| (name.clone(), *facts)).unwrap();
        let new = [format!("U{number}a"), format!("U{number}b")];
        match (rng.u8(0..4), self.halves.clone()) {
            (0, _) if estate == 1 => {
                self.units.insert(name.clone(), (estate, top + 1));
                format!("UPDATE parts SET top = top + 1 WHERE unit = '{name}'")
            }
            (1, _) if estate == 1 => {
                self.units.remove(&name);
                self.units.insert(new[0].clone(), (estate, top));
                format!("SELECT eabnof.rename_unit('t', 'parts', '{name}', '{}')", new[0])
            }
            (0 | 1, None) => {
                self.units.remove(&name);
                self.units.extend(new.clone().map(|half| (half, (estate, top))));
                let names = new.join(", ");
                self.halves = Some(new);
                format!("SELECT {}", split("parts", &name, "LINESTRING (2 -1, 2 9)", &names))
            }
            (0 | 1, Some(halves)) => {
                self.units.retain(|name, _| !halves.contains(name));
                self.units.insert(new[0].clone(), (estate, top));
                self.halves = None;
                format!("SELECT eabnof.merge_units('t', 'parts', '{{{}}}', '{}')", halves.join(", "), new[0])
            }
            _ => {
                self.owners[estate] = self.owners[estate] % 3 + 1;
                format!(
                    "UPDATE t.rrr SET party_id = {} WHERE ba_unit_id = {}",
                    self.owners[estate],
                    estate + 1
                )
            }
        }
    }
}

/// Commits two pieces of work, one after the other, and notes the time after each in the table `moments`.
fn commit_both(db: &mut Db, framing: usize, [first, second]: [String; 2]) {
    let mark = "INSERT INTO moments VALUES (clock_timestamp())";
    let slip = "UPDATE t.rrr SET party_id = party_id % 3 + 1";
    match framing {
        0 => {
            db.run(&format!("BEGIN; {first}"));
            db.run("COMMIT AND CHAIN");
            db.run(&format!("{mark}; {second}"));
            db.run("COMMIT");
        }
        1 => db.run(&format!("BEGIN; {first}; COMMIT; BEGIN; {mark}; {second}; COMMIT")),
        2 => {
            for work in [first, format!("{mark}; {second}")] {
                db.run(&format!("BEGIN; SAVEPOINT a; {work}; SAVEPOINT b; {slip}; SET CONSTRAINTS ALL IMMEDIATE; ROLLBACK TO b; COMMIT"));
            }
        }
        3 => {
            let body = format!("{first}; COMMIT; {mark}; {second}; COMMIT").replace("SELECT eabnof", "PERFORM eabnof");
            db.run(&format!("DO $$ BEGIN {body}; END $$"));
        }
        4 => {
            for work in [first, format!("{mark}; {second}")] {
                db.run(&format!("BEGIN; {work}; PREPARE TRANSACTION '{}'", db.name));
                db.run(&format!("COMMIT PREPARED '{}'", db.name));
            }
        }
        _ => db.run(&format!(
            "BEGIN; SET CONSTRAINTS ALL IMMEDIATE; {first}; COMMIT AND CHAIN; SET CONSTRAINTS ALL IMMEDIATE; {mark}; {second}; COMMIT"
        )),
    }
    db.run(mark);
}

#[test]
fn the_register_follows_a_plain_model() {
    let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/register/two_phase_server.sh"));
    let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let port = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let mut db = Db::connect_at(port.parse().unwrap(), "postgres");
    db.run(
        "CREATE EXTENSION eabnof CASCADE; SELECT eabnof.create_topology('t', 0);
         CREATE TABLE parts (id serial PRIMARY KEY, unit text, bottom float8, top float8, geom geometry)",
    );
    db.add("('A', 0, 3, ST_MakeEnvelope(0, 0, 4, 8)), ('B', 0, 3, ST_MakeEnvelope(4, 0, 8, 8))");
    db.load(LOAD);
    db.run("SELECT eabnof.track('t', 'parts'); CREATE TABLE moments (at timestamptz)");
    db.own(1, "A");
    db.own(2, "B");
    db.run("INSERT INTO t.party VALUES (3, 'party 3'); INSERT INTO t.document SELECT i, i FROM generate_series(0, 47) i");

    let mut rng = Rng::with_seed(5);
    let mut model =
        Model { owners: [1, 2], units: [("A".into(), (0, 3)), ("B".into(), (1, 3))].into(), halves: None };
    let mut states = Vec::new();
    for round in 0..24 {
        let work = [2 * round, 2 * round + 1].map(|number| {
            let step = model.step(&mut rng, number);
            states.push(model.rows());
            format!("SET LOCAL eabnof.document = '{number}'; {step}")
        });
        commit_both(&mut db, round % 6, work);
    }

    let moments = db.rows("SELECT quote_literal(at) FROM moments ORDER BY at");
    assert_eq!(moments.len(), states.len());
    for (number, (at, state)) in moments.iter().zip(states).enumerate() {
        let past = db.rows(&format!(
            "SELECT r.name, r.party, ST_ZMax(u.geom) FROM eabnof.rights_at('t', {at}) r
             JOIN eabnof.units_at('t', {at}) u ON u.id = r.unit_id ORDER BY r.name COLLATE \"C\""
        ));
        assert_eq!(past, state, "after step {number}");
        let document = db.row(&format!(
            "SELECT begin_document_id FROM (
                 SELECT began, begin_document_id FROM t.unit_version UNION ALL SELECT began, begin_document_id FROM t.record_version) v
             WHERE began <= {at} ORDER BY began DESC LIMIT 1"
        ));
        assert_eq!(document, number.to_string());
    }
    db.assert_sound("t");
    server.wait().unwrap();
}

#[test]
fn each_deed_of_one_transaction_leaves_its_version() {
    for timing in ["DEFERRED", "IMMEDIATE"] {
        let mut db = Db::with_parts("").with_parcels();
        db.own(1, "P");
        db.run("INSERT INTO t.party VALUES (2, 'b'), (3, 'c'), (4, 'slip'); INSERT INTO t.document VALUES (1, 'one'), (2, 'two')");
        db.edit(&format!(
            "BEGIN; SET CONSTRAINTS ALL {timing}; SET LOCAL eabnof.document = 'one'; UPDATE t.rrr SET party_id = 4; UPDATE t.rrr SET party_id = 2;
             SET LOCAL eabnof.document = 'two'; UPDATE t.rrr SET party_id = 4; UPDATE t.rrr SET party_id = 3; COMMIT"
        ));
        assert_eq!(
            db.rows("SELECT party_id, begin_document_id, end_document_id FROM t.rrr_version ORDER BY id"),
            ["1||1", "2|1|2", "3|2|"],
            "{timing}"
        );
    }
}
