//! The tables that hold probes, written without the help of the mapping.

use scim_runtime::DateTime;
use scim_runtime::sql::{Dialect, Encoding, Sql, Value, normalize};

use crate::database::Database;
use crate::probe::{Probe, Site};

/// The text columns have collations that disagree with SCIM's, as many real ones do.
pub async fn create(database: &mut Database, dialect: Dialect, id: Option<Encoding>) {
    let (text, uuid, native, zoneless) = match dialect {
        Dialect::Postgres => (r#"TEXT COLLATE "en-x-icu""#, "uuid", "timestamptz", "timestamp"),
        _ => ("TEXT COLLATE NOCASE", "BLOB", "DATETIME", "DATETIME"),
    };
    let id = match id {
        Some(Encoding::Uuid) => uuid,
        Some(_) => "INTEGER",
        None => text,
    };
    let child = format!("tenant TEXT, probe {id}, position INTEGER");
    let script = format!(
        "CREATE TEMP TABLE probes (tenant TEXT, id {id}, shown_id TEXT, name {text}, name_key {text},
            note {text}, code {text}, owner {uuid}, serial BIGINT, unflagged BOOLEAN, count BIGINT,
            weight DOUBLE PRECISION, native {native}, seconds BIGINT, millis BIGINT, micros BIGINT,
            nanos BIGINT, zoneless {zoneless}, written {text}, room {text}, phone {text},
            provider {text}, depot_room {text});
        CREATE TEMP TABLE tags ({child}, tag {text}, tag_key {text});
        CREATE TEMP TABLE floors ({child}, owner TEXT, floor BIGINT);
        CREATE TEMP TABLE ports ({child}, number TEXT, value {text}, speed BIGINT, is_primary BOOLEAN);
        CREATE TEMP TABLE addresses (port TEXT, position INTEGER, address {text})"
    );
    database.script(&script).await;
}

/// The statements that store one probe.
pub struct Inserts {
    dialect: Dialect,
    pub statements: Vec<Sql>,
}

impl Inserts {
    pub fn of(probe: &Probe, tenant: &str, dialect: Dialect, id: Option<Encoding>) -> Self {
        let mut this = Self { dialect, statements: Vec::new() };
        let key = [this.cell(Some(tenant)), this.encoded(probe.id.as_deref(), id)];
        this.row("probes", &key, this.own_cells(probe));
        // Last to first, so that the order of the rows is not that of the values.
        for (position, tag) in probe.tags.iter().enumerate().rev() {
            let cells =
                [this.at(position), this.cell(Some(&**tag)), this.cell(Some(&*normalize(tag)))];
            this.row("tags", &key, cells);
        }
        for (owner, site) in [("site", probe.site.as_ref()), ("depot", depot(probe))] {
            for (position, floor) in site.map_or(&[][..], |s| &s.floors).iter().enumerate().rev() {
                let cells = [this.at(position), this.cell(Some(owner)), this.cell(Some(*floor))];
                this.row("floors", &key, cells);
            }
        }
        for (position, port) in probe.ports.iter().enumerate().rev() {
            let number = [this.cell(Some(format!("{tenant} {:?} {position}", probe.id)))];
            let (value, speed) = (this.cell(port.value.clone()), this.cell(port.speed));
            let cells =
                [this.at(position), number[0].clone(), value, speed, this.cell(port.primary)];
            this.row("ports", &key, cells);
            for (position, address) in port.addresses.iter().enumerate().rev() {
                this.row("addresses", &number, [this.at(position), this.cell(Some(&**address))]);
            }
        }
        this
    }

    fn own_cells(&self, probe: &Probe) -> [Sql; 21] {
        let unix = |time: Option<DateTime>, per_second: i64| {
            self.cell(time.map(|time| {
                let fraction = i64::from(time.subsec_nanoseconds()) * per_second / 1_000_000_000;
                time.unix_seconds() * per_second + fraction
            }))
        };
        let clock = |time: DateTime| {
            DateTime::from_unix(time.unix_seconds(), 0).unwrap().to_string().replace('Z', "")
        };
        let written =
            |time| format!("{}.{:03}Z", clock(time), time.subsec_nanoseconds() / 1_000_000);
        [
            self.cell(probe.id.clone()),
            self.cell(Some(&*probe.name)),
            self.cell(Some(&*normalize(&probe.name))),
            self.cell(probe.note.clone()),
            self.cell(probe.code.clone()),
            self.encoded(probe.owner.as_deref(), Some(Encoding::Uuid)),
            self.encoded(probe.serial.as_deref(), Some(Encoding::Integer)),
            self.cell(probe.flag.map(|flag| !flag)),
            self.cell(probe.count),
            self.cell(probe.weight),
            self.cast(self.cell(probe.native.map(|time| time.to_string())), "::timestamptz"),
            unix(probe.seconds, 1),
            unix(probe.millis, 1_000),
            unix(probe.micros, 1_000_000),
            unix(probe.nanos, 1_000_000_000),
            self.cast(self.cell(probe.zoneless.map(|t| clock(t).replace('T', " "))), "::timestamp"),
            self.cell(probe.written.map(written)),
            self.cell(probe.site.as_ref().and_then(|site| site.room.clone())),
            self.cell(probe.phones.first().and_then(|phone| phone.value.clone())),
            self.cell(probe.cover.as_ref().and_then(|cover| cover.provider.clone())),
            self.cell(depot(probe).and_then(|site| site.room.clone())),
        ]
    }

    fn row(&mut self, table: &str, key: &[Sql], cells: impl IntoIterator<Item = Sql>) {
        let cells =
            key.iter().cloned().chain(cells).reduce(|row, cell| row.push(", ").append(cell));
        let start = Sql::new(self.dialect, &format!("INSERT INTO {table} VALUES ("));
        self.statements.push(start.append(cells.unwrap()).push(")"));
    }

    fn cell(&self, value: Option<impl Into<Value>>) -> Sql {
        value.map_or(Sql::new(self.dialect, "NULL"), |value| Sql::new(self.dialect, "").bind(value))
    }

    fn at(&self, position: usize) -> Sql {
        self.cell(Some(position as i64))
    }

    fn cast(&self, cell: Sql, cast: &str) -> Sql {
        cell.push(if self.dialect == Dialect::Postgres { cast } else { "" })
    }

    fn encoded(&self, text: Option<&str>, encoding: Option<Encoding>) -> Sql {
        match (encoding, text, self.dialect) {
            (Some(Encoding::Uuid), Some(uuid), Dialect::Sqlite) => {
                Sql::new(self.dialect, &format!("x'{}'", uuid.replace('-', "")))
            }
            (Some(Encoding::Uuid), ..) => self.cast(self.cell(text), "::uuid"),
            (Some(_), ..) => self.cell(text.map(|digits| digits.parse::<i64>().unwrap())),
            (None, ..) => self.cell(text),
        }
    }
}

fn depot(probe: &Probe) -> Option<&Site> {
    probe.cover.as_ref()?.depot.as_ref()
}
