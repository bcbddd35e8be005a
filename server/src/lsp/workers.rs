//! Work that takes the processor, done off the threads that read and answer messages.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::Semaphore;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

pub const ANSWERS_AT_ONCE: usize = 2;
/// Runs have workers of their own, so that no number of them holds up a hover.
pub const RUNS_AT_ONCE: usize = 8;

/// They start when they are needed, and end when they have been idle for a while.
pub const THREADS: usize = ANSWERS_AT_ONCE + RUNS_AT_ONCE;

pub const INTERNAL_ERROR: &str = "ninepin met an internal error; the server's log has the details";

pub struct Workers(Arc<Semaphore>);

/// Set once nobody waits for the result.
pub type Cancelled = Arc<AtomicBool>;

impl Workers {
    pub fn new(count: usize) -> Workers {
        Workers(Semaphore::new(count).into())
    }

    pub async fn work<T: Send + 'static>(
        &self,
        job: impl FnOnce(Cancelled) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let place = Arc::clone(&self.0).acquire_owned().await;
        let guard = CancelOnDrop(Cancelled::default());
        let cancelled = Arc::clone(&guard.0);
        let worker = tokio::task::spawn_blocking(move || {
            let _place = place;
            job(cancelled)
        });
        worker.await.unwrap_or_else(|_| Err(internal_error()))
    }
}

/// A panic has cost one message, and must not cost the later ones too.
pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn internal_error() -> Error {
    Error { message: INTERNAL_ERROR.into(), ..Error::internal_error() }
}

/// The protocol's `RequestFailed`: the request was in order, and this is why it cannot be met.
pub fn refusal(reason: impl ToString) -> Error {
    let message = crate::terminal::safe(&reason.to_string()).into_owned().into();
    Error { code: ErrorCode::ServerError(-32803), message, data: None }
}

/// A command's second argument.
pub fn command_options<T: Default + DeserializeOwned>(arguments: &[Value]) -> Result<T> {
    // Lua and Lisp write an empty object as an empty list.
    let given = arguments.get(1).filter(|options| !options.is_null() && **options != json!([]));
    let options = given.map_or(Ok(T::default()), T::deserialize);
    options.map_err(|error| Error::invalid_params(format!("the options are wrong: {error}")))
}

/// Cancelling a request only drops its future.
struct CancelOnDrop(Cancelled);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
