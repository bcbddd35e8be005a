//! A compiled program: instructions over the registers of a frame, and the tables that lead back to the source.

mod names;
mod operation;

pub mod elmo;
pub mod multitech;

use std::ops::Range;
use std::sync::Arc;

use ninepin_analysis::declarations::GlobalId;
use ninepin_analysis::hir::{Local, Type};
use ninepin_syntax::elmo::Arithmetic;
use ninepin_syntax::{Language, TextRange};

pub use self::operation::Operation;
use crate::Fault;
use crate::layout::Layout;
use crate::time::Micros;

/// A place in the frame: the locals come first, then temporaries.
pub type Register = u16;

/// The index of an instruction.
pub type Target = u32;

/// Every program starts with these two instructions, to which the outermost routines return.
pub const FINISH: Target = 0;
pub const END_INTERRUPT: Target = 1;

/// The parts of an instruction's cost. One subtraction counts both.
pub const STEP: u32 = 1 << 16;
pub const TICK: u32 = 1;

#[derive(Clone, Debug)]
pub struct Program {
    pub language: Language,
    pub arithmetic: Arithmetic,
    /// The language's own, or 0 for code that takes no time.
    pub tick: Micros,
    pub layout: Arc<Layout>,
    pub code: Vec<Instruction>,
    pub services: Vec<Service>,
    pub switches: Vec<SwitchTable>,
    /// For each instruction, its index in `sites`.
    pub site_indices: Vec<u32>,
    pub sites: Vec<Site>,
    pub routines: Vec<Routine>,
    /// In registers.
    pub largest_frame: u32,
}

/// Runs share one, so it is enough to ask whether it is the very same.
impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub operation: Operation,
    /// Zero, but for the first instruction of a step. The machine pauses only before those.
    pub cost: u32,
}

/// Work that needs more than the registers: strings, time and the device.
#[derive(Clone, Debug)]
pub enum Service {
    Finish,
    Fail(Fault),
    Text(multitech::Service),
    Router(multitech::Call),
    Elmo(elmo::Service),
}

#[derive(Clone, Debug)]
pub struct SwitchTable {
    /// Sorted by value.
    pub cases: Vec<(i32, Target)>,
    pub otherwise: Target,
}

/// A statement, or the test of a loop.
#[derive(Clone, Debug)]
pub struct Site {
    pub kind: SiteKind,
    pub range: TextRange,
    /// From 1.
    pub line: u32,
    /// Its index in `Program::routines`.
    pub routine: u32,
    /// What follows it, where a run resumes after `AUTO_PERR`.
    pub resume: Target,
    /// The `catch` of the `try` that it is in.
    pub handler: Option<Target>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SiteKind {
    /// The first step on a line.
    LineStart,
    SameLine,
    /// The test of a loop that is all on one line.
    Pass,
    /// An `until` looks again. The machine can pause there, though it is no statement.
    Look,
    /// No step: the start of a routine, the test of a `case`, or an ENDPROC.
    Hidden,
}

impl SiteKind {
    pub fn is_inside_line(self) -> bool {
        matches!(self, SiteKind::SameLine | SiteKind::Pass)
    }
}

/// A procedure, an Elmo label in global code, or a whole batch file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Routine {
    pub name: String,
    pub id: Option<GlobalId>,
    pub is_procedure: bool,
    pub entry: Target,
    pub frame_size: u32,
    /// Each is in the register of its index.
    pub locals: Vec<Local>,
    /// The names of the labels inside a procedure.
    pub labels: Vec<String>,
    pub parameters: Vec<Type>,
    pub outputs: Vec<Type>,
    /// From its name to its closer. Empty for what is no procedure.
    pub lines: Range<u32>,
}

impl Program {
    pub fn site_at(&self, instruction: Target) -> &Site {
        &self.sites[self.site_indices[instruction as usize] as usize]
    }

    pub fn routine_at(&self, instruction: Target) -> &Routine {
        &self.routines[self.site_at(instruction).routine as usize]
    }
}

impl Routine {
    /// Where an output is left after a call, counted from the callee's frame.
    pub fn output_place(parameters: usize, output: usize) -> usize {
        if output == 0 { 0 } else { parameters + output }
    }
}

impl SwitchTable {
    #[inline(always)]
    pub fn target(&self, value: i32) -> Target {
        // Cases are often consecutive, and then a value's place is its distance from the first.
        let place = self.cases.first().map_or(0, |(first, _)| value.wrapping_sub(*first).cast_unsigned());
        match self.cases.get(place as usize) {
            Some(&(case, target)) if case == value => target,
            _ => self.search(value),
        }
    }

    #[inline(never)]
    fn search(&self, value: i32) -> Target {
        let found = self.cases.binary_search_by_key(&value, |(case, _)| *case);
        found.map_or(self.otherwise, |index| self.cases[index].1)
    }
}

const _: () = assert!(size_of::<Instruction>() == 16);
