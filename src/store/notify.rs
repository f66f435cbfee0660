//! Tells QGIS, and whoever else listens, that a topology has changed.

use super::Topology;
use pgrx::{GucContext, GucFlags, GucRegistry, GucSetting, PostgresGucEnum};

#[derive(PostgresGucEnum, Clone, Copy)]
enum Notify {
    #[name = c"auto"]
    Auto,
    #[name = c"on"]
    On,
    #[name = c"off"]
    Off,
}

static NOTIFY: GucSetting<Notify> = GucSetting::<Notify>::new(Notify::Auto);

pub fn define_setting() {
    GucRegistry::define_enum_guc(
        c"eabnof.notify",
        c"Whether a change of a topology sends its name on the channel qgis.",
        c"A transaction that notifies cannot be prepared, so auto is off where the server allows prepared transactions.",
        &NOTIFY,
        GucContext::Userset,
        GucFlags::default(),
    );
}

impl Topology {
    /// PostgreSQL sends it at the commit, and once.
    pub fn notify(&self) {
        let is_forced = match NOTIFY.get() {
            // Its transactions are all prepared, and nobody listens on a worker.
            _ if self.placement.is_distributed() => return,
            Notify::Off => return,
            Notify::Auto => false,
            Notify::On => true,
        };
        let sql =
            "SELECT pg_notify('qgis', $1) WHERE $2 OR current_setting('max_prepared_transactions') = '0'";
        self.execute(sql, || vec![self.name.as_str().into(), is_forced.into()]);
    }
}
