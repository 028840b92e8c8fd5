//! Buffers that threads take turns to use.

use std::sync::{Mutex, PoisonError};

/// Values that are dear to make. There are only as many as were in use at once.
pub(crate) struct Spare<T>(Mutex<Vec<T>>);

impl<T> Default for Spare<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Spare<T> {
    /// Lends `work` a value, which is made if none is free. It is dropped if the work fails.
    pub(crate) fn with<R, E>(
        &self,
        make: impl FnOnce() -> T,
        work: impl FnOnce(&mut T) -> Result<R, E>,
    ) -> Result<R, E> {
        let free = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = free().pop();
        let mut value = taken.unwrap_or_else(make);
        work(&mut value).inspect(|_| free().push(value))
    }
}
