//! The instruction set.

use ninepin_analysis::hir::{BinaryOperator, UnaryOperator};

use super::{Register, Target};

/// What the interpreter does by itself. `round` makes the result an integer, as Elmo's assignment does.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Operation {
    Nothing,
    Int {
        to: Register,
        value: i32,
    },
    Float {
        to: Register,
        value: f32,
    },
    Clear {
        from: Register,
        count: u16,
    },
    Move {
        to: Register,
        from: Register,
    },
    ToInt {
        to: Register,
        from: Register,
    },
    ToFloat {
        to: Register,
        from: Register,
    },

    LoadGlobal {
        to: Register,
        address: u32,
    },
    StoreGlobal {
        from: Register,
        address: u32,
    },
    /// An array's length is in the word at its address, and its elements follow.
    LoadElement {
        to: Register,
        index: Register,
        array: u32,
    },
    StoreElement {
        from: Register,
        index: Register,
        array: u32,
    },
    AddressOf {
        to: Register,
        local: Register,
    },
    LoadIndirect {
        to: Register,
        reference: Register,
    },
    StoreIndirect {
        from: Register,
        reference: Register,
    },

    Add {
        round: bool,
        to: Register,
        left: Register,
        right: Register,
    },
    Subtract {
        round: bool,
        to: Register,
        left: Register,
        right: Register,
    },
    Multiply {
        round: bool,
        to: Register,
        left: Register,
        right: Register,
    },
    Divide {
        round: bool,
        to: Register,
        left: Register,
        right: Register,
    },
    Remainder {
        round: bool,
        to: Register,
        left: Register,
        right: Register,
    },
    AddInt {
        round: bool,
        to: Register,
        left: Register,
        right: i32,
    },
    SubtractInt {
        round: bool,
        to: Register,
        left: Register,
        right: i32,
    },
    MultiplyInt {
        round: bool,
        to: Register,
        left: Register,
        right: i32,
    },
    DivideInt {
        round: bool,
        to: Register,
        left: Register,
        right: i32,
    },
    RemainderInt {
        round: bool,
        to: Register,
        left: Register,
        right: i32,
    },
    AddFloat {
        to: Register,
        left: Register,
        right: f32,
    },
    MultiplyFloat {
        to: Register,
        left: Register,
        right: f32,
    },
    DivideFloat {
        to: Register,
        left: Register,
        right: f32,
    },
    /// These four are the quicker where both operands are floats, as the compiler expects.
    AddFloats {
        to: Register,
        left: Register,
        right: Register,
    },
    SubtractFloats {
        to: Register,
        left: Register,
        right: Register,
    },
    MultiplyFloats {
        to: Register,
        left: Register,
        right: Register,
    },
    DivideFloats {
        to: Register,
        left: Register,
        right: Register,
    },
    /// The other operators, whose results are always integers.
    Binary {
        operator: BinaryOperator,
        to: Register,
        left: Register,
        right: Register,
    },
    BinaryInt {
        operator: BinaryOperator,
        to: Register,
        left: Register,
        right: i32,
    },
    Unary {
        operator: UnaryOperator,
        to: Register,
        from: Register,
    },

    Jump {
        target: Target,
    },
    IfLess {
        left: Register,
        right: Register,
        target: Target,
    },
    IfLessEqual {
        left: Register,
        right: Register,
        target: Target,
    },
    IfEqual {
        left: Register,
        right: Register,
        target: Target,
    },
    IfNotEqual {
        left: Register,
        right: Register,
        target: Target,
    },
    IfLessInt {
        left: Register,
        right: i32,
        target: Target,
    },
    IfLessEqualInt {
        left: Register,
        right: i32,
        target: Target,
    },
    IfGreaterInt {
        left: Register,
        right: i32,
        target: Target,
    },
    IfGreaterEqualInt {
        left: Register,
        right: i32,
        target: Target,
    },
    IfEqualInt {
        left: Register,
        right: i32,
        target: Target,
    },
    IfNotEqualInt {
        left: Register,
        right: i32,
        target: Target,
    },
    IfLessFloat {
        left: Register,
        right: f32,
        target: Target,
    },
    IfLessEqualFloat {
        left: Register,
        right: f32,
        target: Target,
    },
    IfGreaterFloat {
        left: Register,
        right: f32,
        target: Target,
    },
    IfGreaterEqualFloat {
        left: Register,
        right: f32,
        target: Target,
    },
    Switch {
        subject: Register,
        table: u32,
    },

    /// Jumps if the loop makes no pass. The bound is in `range`, and the step in the register after it.
    /// `copy` gets the counter as an integer on each pass.
    EnterLoop {
        downward: bool,
        counter: Register,
        copy: Register,
        range: Register,
        target: Target,
    },
    /// Counts, and jumps if the loop makes another pass.
    RepeatLoop {
        downward: bool,
        counter: Register,
        copy: Register,
        range: Register,
        target: Target,
    },
    /// An `until` looks again.
    CountLook,
    /// Counts the passes of a loop that never leaves its line.
    TimeLine {
        passes: Register,
    },

    /// The callee's frame starts at `window`, where the arguments are and the results will be.
    Call {
        outputs_taken: u8,
        window: Register,
        target: Target,
    },
    Return {
        value: Register,
    },

    /// Leaves the interpreter, for an entry of `Program::services`.
    Service {
        index: u32,
    },
}

impl Operation {
    pub fn target_mut(&mut self) -> Option<&mut Target> {
        use Operation::*;
        match self {
            Jump { target }
            | IfLess { target, .. }
            | IfLessEqual { target, .. }
            | IfEqual { target, .. }
            | IfNotEqual { target, .. }
            | IfLessInt { target, .. }
            | IfLessEqualInt { target, .. }
            | IfGreaterInt { target, .. }
            | IfGreaterEqualInt { target, .. }
            | IfEqualInt { target, .. }
            | IfNotEqualInt { target, .. }
            | IfLessFloat { target, .. }
            | IfLessEqualFloat { target, .. }
            | IfGreaterFloat { target, .. }
            | IfGreaterEqualFloat { target, .. }
            | EnterLoop { target, .. }
            | RepeatLoop { target, .. }
            | Call { target, .. } => Some(target),
            _ => None,
        }
    }
}
