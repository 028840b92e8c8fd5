//! The errors of single properties and points, which do not stop the others.

use std::collections::HashSet;

use dgrw::{Error, ErrorKind, Result};

use crate::process::advised;

#[derive(Default)]
pub(super) struct Failures {
    /// The properties that were asked for.
    pub(super) asked: usize,
    /// The points of a sweep; 0 if this is none.
    points: usize,
    failed_points: HashSet<String>,
    failed: usize,
    last: Option<Error>,
    has_bad_input: bool,
    logged: HashSet<String>,
}

impl Failures {
    pub(super) fn among(points: usize) -> Self {
        Self { points, ..Self::default() }
    }

    /// Among several, each error is logged when it first happens, after the `point` of a sweep.
    pub(super) fn add(&mut self, error: Error, point: &str) {
        let message = advised(&error).to_string();
        if self.points > 0 && self.logged.insert(message.lines().take(1).collect()) {
            log::error!("{point}: {message}");
        } else if self.points == 0 && self.asked > 1 {
            log::error!("{message}");
        }
        self.failed += 1;
        self.failed_points.insert(point.to_owned());
        self.has_bad_input |= error.kind() != ErrorKind::Limit;
        self.last = Some(error);
    }

    pub(super) fn finish(self) -> Result<()> {
        let Self { asked, failed, points, .. } = self;
        let summary = match points > 0 {
            true => format!("checks failed at {} of {points} points", self.failed_points.len()),
            false => format!("{failed} of {asked} properties could not be checked"),
        };
        match self.last {
            None => Ok(()),
            Some(only) if asked == 1 && points == 0 => Err(only),
            Some(_) if self.has_bad_input => Err(Error::input(summary)),
            Some(_) => Err(Error::limit(summary)),
        }
    }
}
