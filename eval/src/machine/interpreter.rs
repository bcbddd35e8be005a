//! The inner loop: numbers, jumps and calls, until the budget of steps is spent or something else is needed.

use std::cell::Cell;

use ninepin_analysis::hir::BinaryOperator::*;
use ninepin_analysis::hir::Type;
use ninepin_syntax::Code;

use super::state::{Frame, State};
use crate::bytecode::{Operation, Program, Register, STEP, Target};
use crate::limits;
use crate::word::{Counting, Rules, Word};

/// Memory always reaches a window's length past the frame's start, so that no register needs a bounds check.
/// Nearly every program fits the small one, which keeps a copy of its run cheap to resume.
const SMALL_WINDOW: usize = u8::MAX as usize + 1;
pub const LARGE_WINDOW: usize = Register::MAX as usize + 1;

/// The most steps in one call.
pub const LONGEST_SLICE: u64 = STEP as u64 - 1;

/// Three seconds, at a tenth of a millisecond each.
const PASSES_ON_ONE_LINE: i32 = 30_000;

/// In each case the thread stands at the instruction concerned.
pub enum Exit {
    /// The budget is spent, and the next step has not begun.
    Boundary,
    Service(u32),
    Failed(Code),
    NeedsMemory,
}

pub fn window_of(program: &Program) -> usize {
    if program.largest_frame as usize <= SMALL_WINDOW { SMALL_WINDOW } else { LARGE_WINDOW }
}

#[inline(always)]
pub fn interpret(rules: impl Rules, program: &Program, state: &mut State, budget: u64) -> Exit {
    match window_of(program) {
        SMALL_WINDOW => interpret_in::<SMALL_WINDOW>(rules, program, state, budget),
        _ => interpret_in::<LARGE_WINDOW>(rules, program, state, budget),
    }
}

#[inline(never)]
fn interpret_in<const WINDOW: usize>(
    rules: impl Rules,
    program: &Program,
    state: &mut State,
    budget: u64,
) -> Exit {
    // Cells, because a VAR parameter and a register may be the same word.
    let memory = Cell::from_mut(state.memory.as_mut_slice()).as_slice_of_cells();
    let window_at = |base: usize| memory.get(base..base + WINDOW)?.first_chunk::<WINDOW>();
    let (code, frames) = (program.code.as_slice(), &mut state.thread.frames);
    let (mut ahead, mut base) = (&code[state.thread.next as usize..], state.thread.base as usize);
    let Some(mut window) = window_at(base) else { return Exit::NeedsMemory };

    // The steps left are in the high half. The low half counts the ticks down from all ones.
    let full = (budget as u32 * STEP) | (STEP - 1);
    let mut meter = full;

    let exit = 'run: loop {
        macro_rules! get {
            ($register:expr) => {
                window[usize::from($register) % WINDOW].get()
            };
        }
        macro_rules! set {
            ($register:expr, $value:expr) => {{
                window[usize::from($register) % WINDOW].set($value);
                // Keeps the arms from sharing one ending, which would cost each a further jump.
                std::hint::black_box(())
            }};
        }
        macro_rules! checked {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(code) => break 'run Exit::Failed(code),
                }
            };
        }
        macro_rules! compute {
            ($operator:expr, $to:expr, $left:expr, $right:expr, $round:expr) => {
                set!($to, checked!(rules.binary($operator, get!($left), $right, $round)))
            };
        }
        macro_rules! compute_floats {
            ($operator:expr, $to:expr, $left:expr, $right:expr) => {
                set!($to, checked!(rules.binary_of_floats($operator, get!($left), $right)))
            };
        }
        macro_rules! jump {
            ($target:expr) => {{
                ahead = &code[$target as usize..];
                continue 'run;
            }};
        }
        macro_rules! branch {
            ($operator:expr, $left:expr, $right:expr, $target:expr) => {
                if rules.compare($operator, get!($left), $right) {
                    // A branch that the processor predicts beats a conditional move that it must wait for.
                    std::hint::black_box(());
                    jump!($target)
                }
            };
        }
        macro_rules! counting {
            ($range:expr, $downward:expr) => {
                Counting { bound: get!($range), step: get!($range.wrapping_add(1)), downward: $downward }
            };
        }

        let instruction = &ahead[0];
        let Some(left) = meter.checked_sub(instruction.cost) else { break Exit::Boundary };
        meter = left;

        match instruction.operation {
            Operation::Nothing => {}
            Operation::Int { to, value } => set!(to, Word::int(value)),
            Operation::Float { to, value } => set!(to, Word::float(value)),
            Operation::Clear { from, count } => clear(&window[from.into()..][..count.into()]),
            Operation::Move { to, from } => set!(to, get!(from)),
            Operation::ToInt { to, from } => set!(to, rules.rounded(get!(from))),
            Operation::ToFloat { to, from } => set!(to, get!(from).converted(Type::Float)),

            Operation::LoadGlobal { to, address } => set!(to, memory[address as usize].get()),
            Operation::StoreGlobal { from, address } => memory[address as usize].set(get!(from)),
            Operation::LoadElement { to, index, array } => {
                set!(to, checked!(element(memory, array, get!(index))).get());
            }
            Operation::StoreElement { from, index, array } => {
                checked!(element(memory, array, get!(index))).set(get!(from));
            }
            Operation::AddressOf { to, local } => set!(to, Word((base + usize::from(local)) as u64)),
            Operation::LoadIndirect { to, reference } => set!(to, memory[get!(reference).0 as usize].get()),
            Operation::StoreIndirect { from, reference } => {
                memory[get!(reference).0 as usize].set(get!(from))
            }

            Operation::Add { round, to, left, right } => compute!(Add, to, left, get!(right), round),
            Operation::Subtract { round, to, left, right } => {
                compute!(Subtract, to, left, get!(right), round)
            }
            Operation::Multiply { round, to, left, right } => {
                compute!(Multiply, to, left, get!(right), round)
            }
            Operation::Divide { round, to, left, right } => compute!(Divide, to, left, get!(right), round),
            Operation::Remainder { round, to, left, right } => {
                compute!(Remainder, to, left, get!(right), round)
            }
            Operation::AddInt { round, to, left, right } => compute!(Add, to, left, Word::int(right), round),
            Operation::SubtractInt { round, to, left, right } => {
                compute!(Subtract, to, left, Word::int(right), round)
            }
            Operation::MultiplyInt { round, to, left, right } => {
                compute!(Multiply, to, left, Word::int(right), round)
            }
            Operation::DivideInt { round, to, left, right } => {
                compute!(Divide, to, left, Word::int(right), round)
            }
            Operation::RemainderInt { round, to, left, right } => {
                compute!(Remainder, to, left, Word::int(right), round)
            }
            Operation::AddFloat { to, left, right } => compute!(Add, to, left, Word::float(right), false),
            Operation::MultiplyFloat { to, left, right } => {
                compute!(Multiply, to, left, Word::float(right), false)
            }
            Operation::DivideFloat { to, left, right } => {
                compute!(Divide, to, left, Word::float(right), false)
            }
            Operation::AddFloats { to, left, right } => compute_floats!(Add, to, left, get!(right)),
            Operation::SubtractFloats { to, left, right } => compute_floats!(Subtract, to, left, get!(right)),
            Operation::MultiplyFloats { to, left, right } => compute_floats!(Multiply, to, left, get!(right)),
            Operation::DivideFloats { to, left, right } => compute_floats!(Divide, to, left, get!(right)),
            Operation::Binary { operator, to, left, right } => {
                compute!(operator, to, left, get!(right), false)
            }
            Operation::BinaryInt { operator, to, left, right } => {
                compute!(operator, to, left, Word::int(right), false)
            }
            Operation::Unary { operator, to, from } => set!(to, rules.unary(operator, get!(from))),

            Operation::Jump { target } => jump!(target),
            Operation::IfLess { left, right, target } => branch!(Less, left, get!(right), target),
            Operation::IfLessEqual { left, right, target } => branch!(LessEqual, left, get!(right), target),
            Operation::IfEqual { left, right, target } => branch!(Equal, left, get!(right), target),
            Operation::IfNotEqual { left, right, target } => branch!(NotEqual, left, get!(right), target),
            Operation::IfLessInt { left, right, target } => branch!(Less, left, Word::int(right), target),
            Operation::IfLessEqualInt { left, right, target } => {
                branch!(LessEqual, left, Word::int(right), target)
            }
            Operation::IfGreaterInt { left, right, target } => {
                branch!(Greater, left, Word::int(right), target)
            }
            Operation::IfGreaterEqualInt { left, right, target } => {
                branch!(GreaterEqual, left, Word::int(right), target)
            }
            Operation::IfEqualInt { left, right, target } => branch!(Equal, left, Word::int(right), target),
            Operation::IfNotEqualInt { left, right, target } => {
                branch!(NotEqual, left, Word::int(right), target)
            }
            Operation::IfLessFloat { left, right, target } => branch!(Less, left, Word::float(right), target),
            Operation::IfLessEqualFloat { left, right, target } => {
                branch!(LessEqual, left, Word::float(right), target)
            }
            Operation::IfGreaterFloat { left, right, target } => {
                branch!(Greater, left, Word::float(right), target)
            }
            Operation::IfGreaterEqualFloat { left, right, target } => {
                branch!(GreaterEqual, left, Word::float(right), target)
            }
            Operation::Switch { subject, table } => {
                let (table, whole) = (&program.switches[table as usize], rules.rounded(get!(subject)));
                let is_whole = rules.compare(Equal, whole, get!(subject));
                jump!(if is_whole { table.target(whole.as_int()) } else { table.otherwise })
            }

            Operation::EnterLoop { downward, counter, copy, range, target } => {
                if !checked!(rules.is_within(get!(counter), counting!(range, downward))) {
                    jump!(target)
                }
                set!(copy, rules.rounded(get!(counter)));
            }
            Operation::RepeatLoop { downward, counter, copy, range, target } => {
                let (count, range) = (get!(counter), counting!(range, downward));
                // Nearly every loop counts whole numbers up by one, as both languages do alike.
                let is_usual = range.step == Word::int(1) && !downward && count.both_int(range.bound);
                if is_usual && count.as_int() < range.bound.as_int() {
                    set!(counter, Word::int(count.as_int() + 1));
                    set!(copy, Word::int(count.as_int() + 1));
                    jump!(target)
                }
                if let Some(value) = rules.count(count, range) {
                    set!(counter, value);
                    if rules.is_within(value, range) == Ok(true) {
                        set!(copy, rules.rounded(value));
                        jump!(target)
                    }
                }
            }
            Operation::CountLook => state.looks += 1,
            Operation::TimeLine { passes } => {
                if get!(passes).as_int() >= PASSES_ON_ONE_LINE {
                    break Exit::Failed(Code::LineTimeout);
                }
                set!(passes, Word::int(get!(passes).as_int() + 1));
            }

            Operation::Call { window: offset, target, .. } => {
                if frames.len() >= limits::CALL_DEPTH {
                    break Exit::Failed(Code::StackOverflow);
                }
                frames.push(Frame { resume: (code.len() - ahead.len()) as Target + 1, base: base as u32 });
                (ahead, base) = (&code[target as usize..], base + usize::from(offset));
                let Some(callee) = window_at(base) else { break Exit::NeedsMemory };
                window = callee;
                continue;
            }
            Operation::Return { value } => {
                set!(0u16, get!(value));
                let caller = frames.pop().unwrap_or_default();
                (ahead, base) = (&code[caller.resume as usize..], caller.base as usize);
                let Some(caller) = window_at(base) else { break Exit::NeedsMemory };
                window = caller;
                continue;
            }

            Operation::Service { index } => break Exit::Service(index),
        }
        ahead = &ahead[1..];
    };

    (state.thread.next, state.thread.base) = ((code.len() - ahead.len()) as Target, base as u32);
    state.steps += u64::from((full - meter) / STEP);
    state.now += u64::from((full - meter) % STEP) * program.tick;
    exit
}

#[inline(always)]
fn element(memory: &[Cell<Word>], array: u32, index: Word) -> Result<&Cell<Word>, Code> {
    // A negative index is a large word.
    if index.0 >= memory[array as usize].get().0 {
        return Err(Code::IndexOutOfRange);
    }
    Ok(&memory[array as usize + 1 + index.0 as usize])
}

#[inline(always)]
fn clear(registers: &[Cell<Word>]) {
    registers.iter().for_each(|register| register.set(Word::int(0)));
}
