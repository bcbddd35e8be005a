//! Starting and stopping the loaded program, as a host does with `XQ`, `HP`, `XC` and `KL`.

use std::sync::Arc;

use ninepin_analysis::elmo::commands::CommandId;
use ninepin_syntax::Code;
use ninepin_syntax::elmo::POWER_ON_NAMES;

use super::Controller;
use super::routines::POWER_ON;
use crate::drive::Name;
use crate::transcript::Controls;
use crate::{EventKind, Fault, Micros};
use ninepin_eval::Word;
use ninepin_eval::bytecode::{Program, Target};
use ninepin_eval::machine::State;

#[derive(Clone, Debug, PartialEq)]
pub struct LoadedProgram {
    program: Option<Arc<Program>>,
    activity: Activity,
    /// A command line runs aside from the program's thread, so the start has to wait until it has ended.
    start: Option<Start>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Activity {
    Idle,
    Running,
    Halted,
}

#[derive(Clone, Debug, PartialEq)]
struct Start {
    name: String,
    entry: Target,
    arguments: Vec<Word>,
}

impl LoadedProgram {
    pub fn new(program: Option<Arc<Program>>) -> LoadedProgram {
        LoadedProgram { program, activity: Activity::Idle, start: None }
    }

    pub fn is_running(&self) -> bool {
        self.activity == Activity::Running
    }

    /// With no name, where a run starts by default.
    pub fn request_start(&mut self, name: Option<&str>, arguments: &[Word]) -> Result<(), Fault> {
        let routine = self.ready()?.entry_point(name, arguments.len())?;
        let arguments =
            arguments.iter().zip(&routine.parameters).map(|(value, ty)| value.converted(*ty)).collect();
        self.start = Some(Start { name: routine.name.clone(), entry: routine.entry, arguments });
        Ok(())
    }

    /// `XQ##` with no name.
    pub(super) fn request_start_at_top(&mut self) -> Result<(), Fault> {
        let message =
            "XQ## starts at the first statement, which must be outside the functions; name one of them";
        let entry = self.ready()?.top().ok_or_else(|| Fault::new(Code::UndefinedLabel, message))?;
        self.start = Some(Start { name: "its first statement".to_owned(), entry, arguments: Vec::new() });
        Ok(())
    }

    fn ready(&self) -> Result<&Program, Fault> {
        if self.is_running() {
            return Err(Fault::new(
                Code::ProgramAlreadyRunning,
                "the program is running; halt it with HP first",
            ));
        }
        self.loaded(Name::XQ.id())
    }

    fn loaded(&self, command: CommandId) -> Result<&Program, Fault> {
        let missing =
            || Fault::new(Code::NoProgramLoaded, format!("{command} needs a program, and none is loaded"));
        self.program.as_deref().ok_or_else(missing)
    }
}

impl Controller {
    pub fn is_running(&self) -> bool {
        self.program.is_running()
    }

    pub(super) fn control_program(
        &mut self,
        command: CommandId,
        state: &State,
        controls: &mut Controls,
    ) -> Result<(), Fault> {
        match (Name::of(command), self.program.activity) {
            (Some(Name::XQ), _) => {
                self.program.loaded(command)?;
                return Err(Fault::new(Code::SyntaxError, "XQ needs `##`, as in XQ##name"));
            }
            (Some(Name::HP), Activity::Running) => {
                self.set_activity(Activity::Halted, "is halted", state.now, controls)
            }
            (Some(Name::XC), Activity::Halted) => {
                self.set_activity(Activity::Running, "resumes", state.now, controls)
            }
            (Some(Name::XC), Activity::Running) => {
                return Err(Fault::new(
                    Code::ProgramNotHalted,
                    "XC resumes a halted program, and this one runs",
                ));
            }
            (Some(Name::XC), Activity::Idle) => {
                self.program.loaded(command)?;
                return Err(Fault::new(
                    Code::NothingHalted,
                    "XC resumes a halted program, and there is none",
                ));
            }
            (Some(Name::KL), Activity::Idle) if self.drive.read(Name::MO.id(), None)?.is_true() => {
                let text = "KL does nothing while no program runs, so the motor stays on; MO=0 turns it off";
                controls.transcript.add(state.now, EventKind::Note, || text.to_owned());
            }
            (Some(Name::KL), Activity::Running | Activity::Halted) => {
                let activity =
                    if self.drive.family().kill_is_final { Activity::Idle } else { Activity::Halted };
                self.set_activity(activity, "is killed", state.now, controls);
                self.drive.act(command)?;
            }
            _ => {}
        }
        Ok(())
    }

    pub fn power_on(&mut self, state: &mut State, controls: &mut Controls) {
        if self.drive.interrupt_mask() & POWER_ON == 0
            && POWER_ON_NAMES.iter().any(|name| self.program.request_start(Some(name), &[]).is_ok())
        {
            self.start_if_requested(state, controls);
        }
    }

    pub fn start_if_requested(&mut self, state: &mut State, controls: &mut Controls) {
        let Some(Start { name, entry, arguments }) = self.program.start.take() else { return };
        self.routines.forget_all();
        self.last_error = 0;
        self.wake();
        state.start(entry, &arguments);
        self.set_activity(Activity::Running, &format!("starts at {name}"), state.now, controls);
    }

    pub fn end_program(&mut self, how: &str, now: Micros, controls: &mut Controls) {
        if self.program.activity != Activity::Idle {
            self.set_activity(Activity::Idle, how, now, controls);
        }
    }

    fn set_activity(&mut self, activity: Activity, what: &str, now: Micros, controls: &mut Controls) {
        self.program.activity = activity;
        self.drive.set_program(true, activity == Activity::Running);
        controls.transcript.add(now, EventKind::Routine, || format!("the program {what}"));
    }

    /// `PS`, which the drive alone cannot tell from that of an idle program.
    pub(super) fn is_halted(&self) -> bool {
        self.program.activity == Activity::Halted
    }
}
