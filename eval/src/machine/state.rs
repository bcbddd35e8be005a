//! What the machine remembers, whatever the device: memory, the call stack and the clock.

use std::sync::Arc;

use ninepin_analysis::hir::Type;
use ninepin_syntax::{Code, TextRange};
use serde::Serialize;

use super::interpreter::{LARGE_WINDOW, window_of};
use super::strings::Strings;
use crate::bytecode::{END_INTERRUPT, FINISH, Operation, Program, Register, Routine, Target};
use crate::layout::Variable;
use crate::time::Micros;
use crate::word::Word;
use crate::{Fault, Value, limits, text};

pub struct State {
    pub program: Arc<Program>,
    /// The globals, then the frames.
    pub memory: Vec<Word>,
    pub strings: Strings,
    pub thread: Thread,
    pub now: Micros,
    /// The places passed at which the machine can pause. It names a moment of the run.
    pub steps: u64,
    /// How many of those were an `until` looking again, which no limit counts.
    pub looks: u64,
    /// What the steps have cost us beyond their arithmetic. See `limits::WORK_PER_STEP`.
    pub work: u64,
    /// The code that runs is a command line or a debugger's expression, and the program stands still.
    pub is_aside: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Thread {
    /// Where it started.
    pub entry: Target,
    pub next: Target,
    /// The address of register 0.
    pub base: u32,
    pub frames: Vec<Frame>,
}

/// Where a `Return` goes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    pub resume: Target,
    pub base: u32,
}

/// A routine that is under way.
#[derive(Clone, Copy, Debug)]
pub struct Activation {
    pub at: Target,
    pub base: u32,
    /// How many frames are under it.
    pub depth: usize,
    /// An event started it, and not a call.
    pub automatic: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct StackFrame {
    pub name: String,
    pub line: u32,
    /// An event started it, and not a call.
    pub automatic: bool,
    #[serde(skip)]
    pub range: TextRange,
}

impl State {
    pub fn new(program: Arc<Program>) -> State {
        let thread = Thread { base: program.layout.size as u32, ..Thread::default() };
        let (memory, strings) =
            (program.layout.initial_memory(), Strings::new(program.layout.literals.clone()));
        State { memory, strings, program, thread, now: 0, steps: 0, looks: 0, work: 0, is_aside: false }
    }

    /// The statements and loop tests run so far.
    pub fn counted_steps(&self) -> u64 {
        self.steps.saturating_sub(self.looks)
    }

    pub fn value(&self, address: usize, ty: Type) -> Value {
        let word = self.memory.get(address).copied().unwrap_or_default();
        match ty {
            Type::String => Value::Text(text::decode(self.strings.get(word))),
            Type::Float if self.program.language.has_static_types() => Value::Float(word.as_real() as f32),
            _ => word.number().into(),
        }
    }

    /// A string of over `longest` bytes is cut, and ends in `…`.
    pub fn abridged(&self, address: usize, ty: Type, longest: usize) -> Value {
        match self.memory.get(address).map(|word| self.strings.get(*word)) {
            Some(bytes) if ty == Type::String && bytes.len() > longest => {
                Value::Text(text::decode(&bytes[..longest]) + "…")
            }
            _ => self.value(address, ty),
        }
    }

    pub fn global(&self, variable: &Variable, longest: usize) -> Value {
        match variable.length {
            Some(_) => {
                Value::Array(variable.addresses().map(|address| self.value(address, variable.ty)).collect())
            }
            None => self.abridged(variable.address, variable.ty, longest),
        }
    }

    /// The memory that the globals and the frames use.
    pub fn live_memory(&self) -> &[Word] {
        &self.memory[..self.memory.len().min(self.top() as usize)]
    }

    /// Whether only the work so far differs. With any string in use, they count as different.
    pub fn is_same_as(&self, other: &State) -> bool {
        let State { program, memory: _, strings, thread, now, steps, looks, work: _, is_aside } = self;
        (*now, *steps, *looks, *is_aside) == (other.now, other.steps, other.looks, other.is_aside)
            && (program, thread, self.live_memory()) == (&other.program, &other.thread, other.live_memory())
            && strings.is_empty()
            && other.strings.is_empty()
    }

    /// Frees the strings that no variable holds, when it is worth the time.
    pub fn collect_strings(&mut self) -> Result<(), Fault> {
        if !self.strings.needs_collecting() {
            return Ok(());
        }
        let live = self.live_memory().len();
        // At the limit a collection may follow every step, so it has to be paid for.
        if self.strings.is_past_limit() {
            self.work += limits::work::NEW_STRING * live as u64;
        }
        self.strings.collect(&self.memory[..live])
    }

    pub fn get(&self, register: Register) -> Word {
        self.memory[self.address(register)]
    }

    pub fn set(&mut self, register: Register, value: Word) {
        let address = self.address(register);
        self.memory[address] = value;
    }

    pub fn words(&self, first: Register, count: usize) -> &[Word] {
        &self.memory[self.address(first)..][..count]
    }

    pub fn address(&self, register: Register) -> usize {
        self.thread.base as usize + usize::from(register)
    }

    /// The first address that no frame uses.
    pub fn top(&self) -> u32 {
        self.thread.base + self.program.routine_at(self.thread.next).frame_size
    }

    /// Empties the call stack, and enters a routine.
    pub fn start(&mut self, entry: Target, arguments: &[Word]) {
        self.thread = self.thread_at(entry, self.program.layout.size as u32, arguments);
    }

    pub fn thread_at(&mut self, entry: Target, base: u32, arguments: &[Word]) -> Thread {
        let end = base as usize + arguments.len();
        self.memory.resize(self.memory.len().max(end), Word::default());
        self.memory[base as usize..end].copy_from_slice(arguments);
        Thread { entry, next: entry, base, frames: vec![Frame { resume: FINISH, base }] }
    }

    /// Enters an automatic routine. It returns to `END_INTERRUPT`, and from there to where the thread stands.
    pub fn interrupt(&mut self, routine: &Routine) {
        let base = self.top();
        let interrupted = Frame { resume: self.thread.next, base: self.thread.base };
        self.thread.frames.extend([interrupted, Frame { resume: END_INTERRUPT, base }]);
        (self.thread.next, self.thread.base) = (routine.entry, base);
    }

    pub fn end_interrupt(&mut self) {
        let interrupted = self.thread.frames.pop().unwrap_or_default();
        (self.thread.next, self.thread.base) = (interrupted.resume, interrupted.base);
    }

    /// Goes to the `catch` of the nearest `try`, if there is one. An automatic routine's errors are its own.
    pub fn unwind_to_handler(&mut self) -> bool {
        let handler_of = |activation: &Activation| self.program.site_at(activation.at).handler;
        let nearest =
            self.activations().find(|activation| activation.automatic || handler_of(activation).is_some());
        let Some((activation, Some(handler))) = nearest.map(|found| (found, handler_of(&found))) else {
            return false;
        };
        self.thread.frames.truncate(activation.depth);
        (self.thread.next, self.thread.base) = (handler, activation.base);
        true
    }

    /// The call stack, innermost first.
    pub fn activations(&self) -> impl Iterator<Item = Activation> {
        let frames = &self.thread.frames;
        let activation = |at: Target, base: u32, depth: usize| {
            let automatic = frames[..depth].last()?.resume == END_INTERRUPT;
            Some(Activation { at, base, depth, automatic })
        };
        let innermost = activation(self.thread.next, self.thread.base, frames.len());
        std::iter::successors(innermost, move |inner| {
            let depth = inner.depth - 1 - usize::from(inner.automatic);
            let frame = frames[depth];
            // A caller stands at its call, and interrupted code at what it will do next.
            activation(frame.resume.saturating_sub((!inner.automatic).into()), frame.base, depth)
        })
    }

    pub fn stack(&self) -> impl Iterator<Item = StackFrame> {
        self.activations().map(|activation| self.stack_frame(activation.at, activation.automatic))
    }

    pub fn stack_frame(&self, at: Target, automatic: bool) -> StackFrame {
        let (site, name) = (self.program.site_at(at), self.program.routine_at(at).name.clone());
        StackFrame { name, line: site.line, automatic, range: site.range }
    }

    /// Elmo's `nargout` for a routine on the call stack, counted from the innermost.
    pub fn outputs_taken(&self, level: usize) -> u8 {
        let mut activations = self.activations().skip(level);
        let caller = activations.next().filter(|callee| !callee.automatic).and_then(|_| activations.next());
        match caller.map(|caller| self.program.code[caller.at as usize].operation) {
            Some(Operation::Call { outputs_taken, .. }) => outputs_taken,
            _ => 0,
        }
    }

    pub(super) fn make_room(&mut self) -> Result<(), Fault> {
        let base = self.thread.base as usize;
        if base > limits::MEMORY_WORDS {
            return Err(Fault::new(Code::StackOverflow, "the calls under way have too many variables"));
        }
        let window = window_of(&self.program);
        let slack = (base - self.program.layout.size).min(LARGE_WINDOW) + window / 64;
        self.memory.resize(base + window + slack, Word::default());
        Ok(())
    }
}

/// A copy leaves out the memory that no frame uses.
impl Clone for State {
    fn clone(&self) -> State {
        let (memory, strings) = (self.live_memory().to_vec(), self.strings.clone());
        State { program: self.program.clone(), memory, strings, thread: self.thread.clone(), ..*self }
    }
}
