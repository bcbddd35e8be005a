//! Runs a script or tests a scenario as it is in the editor, and only ever on the simulator.

pub mod starts;

mod job;
mod progress;
mod result;

use std::collections::HashMap;
use std::mem;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use ninepin_simulator::{Micros, seconds};
use serde_json::{Value, json};
use tokio::sync::Notify;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::notification::{LogMessage, Notification};
use tower_lsp::lsp_types::{ExecuteCommandParams, LogMessageParams, MessageType, ProgressToken};

use self::job::{Job, Output, Purpose};
use self::progress::Progress;
use self::result::Finished;
use super::session::Session;
use super::workers::{RUNS_AT_ONCE, Workers, lock};
use crate::terminal::count;

pub const COMMAND: &str = "ninepin.runScript";
pub const TEST_COMMAND: &str = "ninepin.testScenario";

/// How often the client hears of a run. One message for each event would swamp it.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

pub struct Runner {
    session: Arc<Session>,
    workers: Workers,
    runs_started: AtomicU64,
    /// For the cancel button of each progress bar.
    stops: Mutex<HashMap<ProgressToken, Weak<Notify>>>,
}

/// The transcript that is not yet sent, and the device's time at its end.
#[derive(Default)]
struct Unsent {
    text: String,
    time: Option<Micros>,
}

enum TranscriptChunk {}

impl Notification for TranscriptChunk {
    type Params = Value;
    const METHOD: &'static str = "ninepin/transcript";
}

impl Runner {
    pub fn new(session: Arc<Session>) -> Runner {
        let workers = Workers::new(RUNS_AT_ONCE);
        Runner { session, workers, runs_started: AtomicU64::new(0), stops: Mutex::default() }
    }

    pub async fn execute(&self, params: ExecuteCommandParams) -> Result<Value> {
        let purpose = match params.command.as_str() {
            COMMAND => Purpose::Run,
            TEST_COMMAND => Purpose::Test,
            _ => {
                return Err(Error::invalid_params(format!("there is no such command; a run is `{COMMAND}`")));
            }
        };
        self.session.follow_projects([]);
        let job = Job::new(purpose, &params.arguments, self.session.workspace().documents())?;
        let (run_id, stop) = (job.run_id().cloned(), Arc::new(Notify::new()));
        let progress =
            self.begin_progress(params.work_done_progress_params.work_done_token, &job.name(), &stop).await;

        let unsent = Arc::new(Mutex::new(Unsent::default()));
        let (written, searched) = (Arc::clone(&unsent), Arc::new(AtomicU64::new(0)));
        let runs = Arc::clone(&searched);
        let work = self
            .workers
            .work(move |cancelled| job.run(cancelled, &runs, &mut |output| lock(&written).add(output)));
        let reports = async {
            loop {
                tokio::time::sleep(REPORT_INTERVAL).await;
                self.report(&unsent, searched.load(Ordering::Relaxed), run_id.as_ref(), progress.as_ref());
            }
        };
        let finished = tokio::select! {
            finished = work => finished?,
            () = stop.notified() => return Err(Error::request_cancelled()),
            never = reports => never,
        };
        let transcript = mem::take(&mut lock(&unsent).text) + &finished.ending;
        Ok(self.conclude(finished, transcript, run_id))
    }

    pub fn cancel(&self, token: &ProgressToken) {
        if let Some(stop) = lock(&self.stops).get(token).and_then(Weak::upgrade) {
            stop.notify_one();
        }
    }

    async fn begin_progress(
        &self,
        given: Option<ProgressToken>,
        name: &str,
        stop: &Arc<Notify>,
    ) -> Option<Progress> {
        let number = self.runs_started.fetch_add(1, Ordering::Relaxed);
        let token = given.clone().unwrap_or_else(|| ProgressToken::String(format!("ninepin/run/{number}")));
        {
            let mut stops = lock(&self.stops);
            stops.retain(|_, earlier| earlier.strong_count() > 0);
            stops.insert(token.clone(), Arc::downgrade(stop));
        }
        let is_shown = given.is_some() || progress::create(&self.session, token.clone()).await;
        is_shown.then(|| Progress::begin(Arc::clone(&self.session.output), token, name))
    }

    /// `searched` counts the runs of a search.
    fn report(
        &self,
        unsent: &Mutex<Unsent>,
        searched: u64,
        run_id: Option<&Value>,
        progress: Option<&Progress>,
    ) {
        let time = lock(unsent).time.take();
        if let Some(run_id) = run_id {
            let text = mem::take(&mut lock(unsent).text);
            self.stream(run_id, &text);
        }
        let message = match searched {
            0 => time.map(|time| format!("{} on the device's clock", seconds(time))),
            runs => Some(format!("{} so far", count(runs as usize, "run"))),
        };
        if let Some((progress, message)) = progress.zip(message) {
            progress.report(message);
        }
    }

    /// A client that does not stream has nowhere of its own to show a run.
    fn conclude(&self, mut finished: Finished, transcript: String, run_id: Option<Value>) -> Value {
        if let Some(run_id) = run_id {
            self.stream(&run_id, &transcript);
            for (key, value) in finished.presentation.as_object_mut().into_iter().flatten() {
                finished.result[key] = value.take();
            }
            return finished.result;
        }
        let output = &self.session.output;
        output.notify::<LogMessage>(LogMessageParams { typ: MessageType::INFO, message: finished.ending });
        output
            .show(if finished.succeeded { MessageType::INFO } else { MessageType::ERROR }, &finished.summary);
        finished.result["transcript"] = transcript.into();
        finished.result
    }

    fn stream(&self, run_id: &Value, text: &str) {
        if !text.is_empty() {
            self.session.output.notify::<TranscriptChunk>(json!({ "runId": run_id, "text": text }));
        }
    }
}

impl Unsent {
    fn add(&mut self, output: Output) {
        let (text, time) = match output {
            Output::Heading(line) => (line, 0),
            Output::Event(event) => (format!("{event}\n"), event.at),
        };
        self.text += &text;
        self.time = Some(time);
    }
}
