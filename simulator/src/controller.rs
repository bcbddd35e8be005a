//! The part of an Elmo drive that runs programs and command lines. The axis and its parameters are in `drive`.

mod functions;
mod program;
mod routines;
mod waiting;

use std::collections::BTreeMap;
use std::sync::Arc;

use ninepin_analysis::elmo::commands::CommandId;
use ninepin_eval::Word;
use ninepin_eval::bytecode::elmo::Service;
use ninepin_eval::bytecode::{Program, Register};
use ninepin_eval::machine::{State, Stop};
use ninepin_syntax::Code;
use ninepin_syntax::elmo::Number;
use smol_str::SmolStr;

use self::program::LoadedProgram;
use self::routines::Routines;
use self::waiting::{Sleep, Watch};
use crate::drive::{Drive, Name, Stimulus};
use crate::limits::work;
use crate::transcript::Controls;
use crate::wait::Unfinished;
use crate::{EventKind, Fault, Micros, Outcome, Recording, Travel, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Controller {
    pub drive: Drive,
    pub program: LoadedProgram,
    routines: Routines,
    /// What an `until` has read, while it polls again.
    watch: Option<Watch>,
    sleep: Option<Sleep>,
    /// For `PrgErr`.
    last_error: u16,
    pub scratch: BTreeMap<SmolStr, Number>,
    /// `None` where no command lines are the script.
    pub replies: Option<Vec<Value>>,
    dialect: &'static str,
}

impl Controller {
    /// A program is loaded and not started. Any other script is only what the machine runs.
    pub fn new(mut drive: Drive, script: &Arc<Program>) -> Controller {
        let program = Some(script.clone()).filter(|script| !script.arithmetic.command_line);
        drive.set_program(program.is_some(), false);
        Controller {
            drive,
            routines: Routines::of(script),
            replies: program.is_none().then(Vec::new),
            program: LoadedProgram::new(program),
            watch: None,
            sleep: None,
            last_error: 0,
            scratch: BTreeMap::new(),
            dialect: script.arithmetic.dialect.id(),
        }
    }

    pub fn scratch_variables(&self) -> impl Iterator<Item = (String, Value)> {
        self.scratch.iter().map(|(name, value)| (name.to_string(), (*value).into()))
    }

    /// The debugger has changed something. The step that it shows as the next stays the next.
    pub fn take_edit(&mut self, state: &State, controls: &mut Controls) {
        self.wake();
        self.routines.held_at = Some(state.steps);
        self.catch_up(state.now, controls);
    }

    /// Brings the drive up to the clock, and takes over what has happened to it.
    #[inline(always)]
    pub fn catch_up(&mut self, now: Micros, controls: &mut Controls) {
        self.drive.advance_to(now);
        if self.drive.has_events() || self.drive.has_triggers() {
            self.take_news(controls);
        }
    }

    #[inline(never)]
    fn take_news(&mut self, controls: &mut Controls) {
        let triggers = self.drive.take_triggers();
        if self.program.is_running() {
            let lost = if self.drive.family().mask_defers { 0 } else { self.drive.interrupt_mask() };
            self.routines.trigger(triggers & !lost);
        }
        self.drive.take_events().for_each(|event| controls.transcript.push(event));
        if controls.transcript.used.is_full() {
            self.drive.mute();
        }
    }

    fn read(&mut self, command: CommandId, index: Option<i32>) -> Result<Word, Fault> {
        let value = self.drive.read(command, index)?;
        match Name::of(command) {
            Some(Name::PS) if self.is_halted() => return Ok(Word::int(0)),
            Some(Name::SO | Name::SR) => self.drive.show_servo(),
            _ => {}
        }
        if let Some(watch) = &mut self.watch
            && let Some(change) = self.drive.next_change(command, index)
        {
            *watch = Watch { change: watch.change.min(change), listens: true };
        }
        Ok(value.into())
    }

    fn act(&mut self, command: CommandId, state: &mut State, controls: &mut Controls) -> Result<(), Fault> {
        state.work += work::DRIVE_ACTION;
        match Name::of(command) {
            Some(Name::XQ | Name::HP | Name::XC | Name::KL) => self.control_program(command, state, controls),
            Some(Name::SV) if state.is_aside && self.is_running() => {
                Err(Fault::new(Code::ProgramAlreadyRunning, "a host may not send SV while a program runs"))
            }
            _ => self.drive.act(command),
        }
    }

    fn reply(&mut self, query: &str, value: Value, state: &State, controls: &mut Controls) {
        if !state.is_aside {
            controls.transcript.add(state.now, EventKind::Reply, || format!("{query} = {value}"));
        }
        self.replies.get_or_insert_default().push(value);
    }

    #[inline]
    fn perform(
        &mut self,
        service: &Service,
        state: &mut State,
        controls: &mut Controls,
    ) -> Result<(), Unfinished> {
        let index_in = |register: Option<Register>| register.map(|register| state.get(register).as_int());
        match *service {
            Service::Read { to, command, index } => state.set(to, self.read(command, index_in(index))?),
            Service::Write { command, .. } if matches!(Name::of(command), Some(Name::KL | Name::XQ)) => {
                self.act(command, state, controls)?
            }
            Service::Write { from, command, .. } if Name::of(command) == Some(Name::BH) => {
                let record = self.drive.upload(state.get(from).number().to_int())?;
                self.reply("BH", Value::Text(record), state, controls);
            }
            Service::Write { from, command, index } => {
                self.drive.write(command, index_in(index), state.get(from).number())?;
                state.work += work::DRIVE_WRITE;
            }
            Service::Act(command) => self.act(command, state, controls)?,
            Service::Builtin { builtin, window, count } => {
                let result = self.call(builtin, state.words(window, count), state, controls)?;
                state.set(window, result.into());
            }
            Service::Nargout { to } => state.set(to, Word::int(state.outputs_taken(0).into())),
            Service::SetDeadline(register) => {
                state.set(register, waiting::deadline(state.get(register), state.now)?)
            }
            Service::Wait(register) => self.wait(state.get(register).0, state, controls)?,
            Service::Until(ref until) => self.until(until, state, controls)?,
            Service::Reset(id) => self.reset(id, state)?,
            Service::EndInterrupt => self.end_interrupt(state, controls),

            Service::LoadScratch { to, ref name } => {
                let unknown =
                    || Fault::new(Code::UnknownName, format!("`{name}` is neither a command nor a variable"));
                state.set(to, (*self.scratch.get(name).ok_or_else(unknown)?).into());
            }
            Service::StoreScratch { from, ref name } => {
                _ = self.scratch.insert(name.clone(), state.get(from).number())
            }
            Service::Reply { value, ref query } => {
                self.reply(query, state.get(value).number().into(), state, controls)
            }
            Service::ReplyText(command) => match self.drive.read_text(command) {
                Some(text) => self.reply(&command.to_string(), Value::Text(text.to_owned()), state, controls),
                None => self.act(command, state, controls)?,
            },
            Service::Host { command, ref name, window, count } => match Name::of(command) {
                Some(Name::XQ) if name.is_none() => self.program.request_start_at_top()?,
                Some(Name::XQ) => self.program.request_start(name.as_deref(), state.words(window, count))?,
                _ => self.act(command, state, controls)?,
            },
        }
        Ok(())
    }

    /// Inlined into the loop of a wait, it would have every arm's operands fetched on each call.
    #[inline(never)]
    pub fn serve(
        &mut self,
        service: &Service,
        state: &mut State,
        controls: &mut Controls,
    ) -> Result<(), Unfinished> {
        self.catch_up(state.now, controls);
        state.work +=
            self.drive.take_effort().ok_or(Unfinished::Stopped(Stop::OutOfWork))? * work::DRIVE_PLAN;
        if state.work > controls.max_work {
            return Err(Unfinished::Stopped(Stop::OutOfWork));
        }
        let unfinished = self.perform(service, state, controls).err();
        self.catch_up(state.now, controls);
        state.now = state.now.max(self.drive.take_delay().unwrap_or(0));
        unfinished.map_or(Ok(()), Err)
    }

    pub fn receive(&mut self, time: Micros, stimulus: Stimulus) {
        self.drive.receive(time, stimulus);
        self.sleep.iter_mut().for_each(|sleep| sleep.hear(time));
    }

    /// The earliest time at which a routine may start, given that of the next stimulus.
    #[inline]
    pub fn next_attention(&self, stimulus: Option<Micros>) -> Micros {
        match self.next_routine() {
            Some(_) => 0,
            None => self
                .next_trigger()
                .min(stimulus.filter(|_| self.routines.are_awaited()).unwrap_or(Micros::MAX)),
        }
    }

    /// Tells whether it has entered an automatic routine.
    pub fn between_steps(&mut self, state: &mut State, controls: &mut Controls) -> bool {
        self.catch_up(state.now, controls);
        self.interrupt_between_lines(state, controls)
    }

    pub fn report(&mut self, outcome: &mut Outcome) {
        outcome.variables.extend(self.scratch_variables());
        outcome.drive =
            Some(self.drive.summary().into_iter().map(|(name, value)| (name, value.into())).collect());
        (outcome.dialect, outcome.results) = (Some(self.dialect), self.replies.take());
        let [position, min, max] = self.drive.travel();
        outcome.axis = Some(Travel { position, min, max });
        let samples = self.drive.samples();
        outcome.recording = (!samples.is_empty()).then(|| Recording { samples, ..Recording::default() });
    }
}
