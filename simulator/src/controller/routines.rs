//! What takes a program out of its course: automatic routines, run-time errors and `reset`.

use std::sync::Arc;

use ninepin_analysis::declarations::GlobalId;
use ninepin_syntax::Language;
use ninepin_syntax::elmo::{AUTO_ROUTINES, Number};

use super::Controller;
use crate::drive::Name;
use crate::transcript::Controls;
use crate::{EventKind, Fault, Micros, RunError};
use ninepin_eval::bytecode::{Program, Routine, SiteKind};
use ninepin_eval::machine::{State, Stop};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Routines {
    /// The program's own, the most urgent first, each with its bit of `MI`.
    defined: Arc<[(u16, Routine)]>,
    /// The bits of those that an event of the drive starts.
    awaited: u16,
    pending: u16,
    /// The bits of those that are under way, the innermost last.
    active: Vec<u16>,
    /// A step before which none may start.
    pub held_at: Option<u64>,
}

pub(super) const POWER_ON: u16 = 0x1;
const PROGRAM_ERROR: u16 = 0x8000;

/// Beyond this a routine waits for one to return. A drive's stack would have overflowed long before.
const DEEPEST_NESTING: usize = 100;

impl Routines {
    pub fn of(program: &Program) -> Routines {
        let find = |&(name, bit): &(&str, u16)| Some((bit, program.routine_named(name)?.clone()));
        let defined: Arc<[_]> = AUTO_ROUTINES.iter().filter_map(find).collect();
        let awaited = defined.iter().fold(0, |bits, (bit, _)| bits | bit) & !(POWER_ON | PROGRAM_ERROR);
        Routines { defined, awaited, ..Routines::default() }
    }

    pub fn trigger(&mut self, bits: u16) {
        self.pending |= bits & self.awaited;
    }

    /// Whether any routine is started by an event.
    pub fn are_awaited(&self) -> bool {
        self.awaited != 0
    }

    pub fn forget_all(&mut self) {
        self.pending = 0;
        self.active.clear();
    }

    /// Of some that are ready, the one that may interrupt what is running: none that is less urgent than that.
    #[inline(never)]
    fn first_to_run(&self, ready: u16) -> Option<u16> {
        let (bit, _) = self.most_urgent(ready | self.active.last().copied().unwrap_or(0))?;
        Some(*bit).filter(|bit| bit & ready != 0 && self.active.len() < DEEPEST_NESTING)
    }

    fn most_urgent(&self, bits: u16) -> Option<&(u16, Routine)> {
        self.defined.iter().find(|(bit, _)| bit & bits != 0)
    }
}

impl Controller {
    /// The bit of the routine that is to run as soon as the program can be interrupted.
    #[inline]
    pub(super) fn next_routine(&self) -> Option<u16> {
        let ready = self.routines.pending & !self.drive.interrupt_mask();
        if ready == 0 { None } else { self.routines.first_to_run(ready) }
    }

    /// The earliest time at which the drive may start a routine.
    #[inline]
    pub(super) fn next_trigger(&self) -> Micros {
        self.drive.next_event().filter(|_| self.routines.are_awaited()).unwrap_or(Micros::MAX)
    }

    pub(super) fn interrupt_between_lines(&mut self, state: &mut State, controls: &mut Controls) -> bool {
        self.routines.pending != 0
            && self.routines.held_at != Some(state.steps)
            && matches!(state.program.site_at(state.thread.next).kind, SiteKind::LineStart | SiteKind::Look)
            && self.interrupt(state, controls)
    }

    /// Enters the most urgent routine that is pending, if it may.
    pub(super) fn interrupt(&mut self, state: &mut State, controls: &mut Controls) -> bool {
        self.next_routine().filter(|_| !state.is_aside).is_some_and(|bit| self.enter(bit, state, controls))
    }

    pub(super) fn end_interrupt(&mut self, state: &mut State, controls: &mut Controls) {
        if let Some((_, routine)) = self.routines.active.pop().and_then(|bit| self.routines.most_urgent(bit))
        {
            controls.transcript.add(state.now, EventKind::Routine, || format!("{} returns", routine.name));
        }
        self.watch = None;
        state.end_interrupt();
    }

    pub(super) fn reset(&mut self, target: GlobalId, state: &mut State) -> Result<(), Stop> {
        let routine = state.program.routines.iter().find(|routine| routine.id == Some(target));
        let entry = routine.filter(|_| !state.is_aside).ok_or(Stop::Finished)?.entry;
        self.routines.active.clear();
        self.watch = None;
        state.start(entry, &[]);
        Ok(())
    }

    /// Passes an error to the nearest `catch`, or else to `AUTO_PERR`.
    pub fn handle_error(
        &mut self,
        fault: Fault,
        state: &mut State,
        controls: &mut Controls,
    ) -> Result<(), Stop> {
        self.catch_up(state.now, controls);
        let site = state.program.site_at(state.thread.next);
        let (line, resume) = (site.line, site.resume);
        if !state.is_aside {
            let describe = || format!("line {line}: {}", RunError::new(fault.clone(), Language::Elmo));
            controls.transcript.add(state.now, EventKind::Error, describe);
            self.last_error = fault.ec_number();
        }
        self.watch = None;
        if state.unwind_to_handler() {
            self.last_error = fault.ec_number();
            return Ok(());
        }
        if !state.is_aside {
            self.drive.set_program_failed();
        }
        let is_masked = self.drive.interrupt_mask() & PROGRAM_ERROR != 0 && !self.drive.family().mask_defers;
        let is_blocked = is_masked || self.routines.active.contains(&PROGRAM_ERROR);
        if state.is_aside || is_blocked || self.routines.most_urgent(PROGRAM_ERROR).is_none() {
            return Err(fault.into());
        }
        self.drive.write(Name::MI.id(), None, Number::Int((!PROGRAM_ERROR).into()))?;
        state.thread.next = resume;
        self.enter(PROGRAM_ERROR, state, controls);
        Ok(())
    }

    fn enter(&mut self, bit: u16, state: &mut State, controls: &mut Controls) -> bool {
        let Some((_, routine)) = self.routines.most_urgent(bit) else { return false };
        controls.transcript.add(state.now, EventKind::Routine, || format!("{} starts", routine.name));
        state.interrupt(routine);
        self.routines.pending &= !bit;
        self.routines.active.push(bit);
        self.watch = None;
        true
    }
}
