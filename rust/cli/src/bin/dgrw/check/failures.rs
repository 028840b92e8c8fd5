//! The errors of single properties and points, which do not stop the others.

use std::collections::HashSet;

use dgrw::{Error, ErrorKind, Result};

use crate::process::advised;

#[derive(Default)]
pub(super) struct Failures {
    /// The properties so far, at all points. A point that fails as a whole counts as one.
    pub(super) asked: usize,
    pub(super) is_sweep: bool,
    failed: usize,
    last: Option<Error>,
    has_bad_input: bool,
    logged: HashSet<String>,
}

impl Failures {
    /// Among several, each error is logged when it first happens, after the `point` of a sweep.
    pub(super) fn add(&mut self, error: Error, point: &str) {
        let message = advised(&error).to_string();
        if self.is_sweep && self.logged.insert(message.lines().take(1).collect()) {
            log::error!("{point}: {message}");
        } else if !self.is_sweep && self.asked > 1 {
            log::error!("{message}");
        }
        self.failed += 1;
        self.has_bad_input |= error.kind() != ErrorKind::Limit;
        self.last = Some(error);
    }

    pub(super) fn finish(self) -> Result<()> {
        let Self { asked, failed, .. } = self;
        let summary = match self.is_sweep {
            true => format!("{failed} of {asked} checks failed"),
            false => format!("{failed} of {asked} properties could not be checked"),
        };
        match self.last {
            None => Ok(()),
            Some(only) if asked == 1 && !self.is_sweep => Err(only),
            Some(_) if self.has_bad_input => Err(Error::input(summary)),
            Some(_) => Err(Error::limit(summary)),
        }
    }
}
