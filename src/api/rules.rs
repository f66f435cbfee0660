//! `set_rules` and `accept_history`.

use super::dispatch;
use crate::error::{Error, required};
use crate::register::seals;
use crate::store::Topology;
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn set_rules(topology: Option<&str>, rules: Option<&str>, call: pg_sys::FunctionCallInfo) {
    dispatch::writing(call, || {
        let rules = required(rules, "rules")?;
        if !["lenient", "strict"].contains(&rules) {
            return Err(Error::argument(
                format!("rules cannot be \"{rules}\""),
                "Use 'lenient' or 'strict'.",
            ));
        }
        let sql = "UPDATE @topology@.register_settings SET rules = $1";
        Topology::locked(topology)?.execute(sql, || vec![rules.into()]);
        Ok(())
    })
}

#[pg_extern(sql = false)]
fn accept_history(topology: Option<&str>, call: pg_sys::FunctionCallInfo) -> i64 {
    dispatch::writing(call, || Ok(seals::renew(&Topology::locked(topology)?) as i64))
}
