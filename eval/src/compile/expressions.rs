//! Expressions. Only the last instruction of one writes its destination, which may be among its operands.

use ninepin_analysis::hir::{
    BinaryOperator, Callee, Constant, ExpressionId, ExpressionKind, Place, Type, UnaryOperator,
};
use ninepin_syntax::Code;

use super::Compiler;
use crate::bytecode::{Operation, Register, elmo, multitech};

impl Compiler<'_> {
    /// A local's own register, or a new temporary.
    pub(super) fn operand(&mut self, id: ExpressionId) -> Register {
        self.register_of(id).unwrap_or_else(|| self.temporary_with(id))
    }

    pub(super) fn temporary_with(&mut self, id: ExpressionId) -> Register {
        let to = self.code.temporary();
        self.value_into(id, to);
        to
    }

    /// Left to right: a call on the right may change, through VAR, a local on the left.
    pub(super) fn operands(&mut self, left: ExpressionId, right: ExpressionId) -> (Register, Register) {
        let may_change = self.language.has_var_parameters() && self.has_call(right);
        let left = if may_change { self.temporary_with(left) } else { self.operand(left) };
        (left, self.operand(right))
    }

    /// The value as a variable of that type holds it.
    pub(super) fn operand_as(&mut self, id: ExpressionId, ty: Type) -> Register {
        self.register_of(id).filter(|_| self.is_already(id, ty)).unwrap_or_else(|| {
            let to = self.code.temporary();
            self.converted_into(id, ty, to);
            to
        })
    }

    pub(super) fn converted_into(&mut self, id: ExpressionId, ty: Type, to: Register) {
        let mark = self.code.mark();
        match self.body[id].kind {
            _ if self.is_already(id, ty) => self.value_into(id, to),
            ExpressionKind::Binary(operator, left, right) if ty == Type::Int => {
                self.binary(operator, left, right, to, true)
            }
            _ => {
                let from = self.operand(id);
                self.convert(to, from, ty);
            }
        }
        self.code.release(mark);
    }

    pub(super) fn convert(&mut self, to: Register, from: Register, ty: Type) {
        match ty {
            Type::Int => self.code.emit(Operation::ToInt { to, from }),
            Type::Float => self.code.emit(Operation::ToFloat { to, from }),
            Type::String | Type::Unknown => self.code.copy(to, from),
        }
    }

    pub(super) fn value_into(&mut self, id: ExpressionId, to: Register) {
        if let Some(value) = self.constant(id) {
            return self.code.emit(Operation::Int { to, value });
        }
        let (mark, body) = (self.code.mark(), self.body);
        match &body[id].kind {
            ExpressionKind::Missing => self.code.fail(Code::SyntaxError, "this expression has an error"),
            &ExpressionKind::Constant(Constant::Int(value)) => self.code.emit(Operation::Int { to, value }),
            &ExpressionKind::Constant(Constant::Float(value)) => {
                self.code.emit(Operation::Float { to, value })
            }
            &ExpressionKind::Constant(Constant::Real(value)) => {
                self.multitech(multitech::Service::Real { to, value })
            }
            ExpressionKind::Constant(Constant::String(bytes)) => {
                self.multitech(multitech::Service::Text { to, bytes: bytes.to_vec().into() });
            }
            ExpressionKind::Place(place) => self.load(place, to),
            &ExpressionKind::Unary(operator, operand) if self.is_real(operand) => {
                self.real_unary(operator, operand, to)
            }
            &ExpressionKind::Unary(operator, operand) => {
                let from = self.operand(operand);
                self.code.emit(Operation::Unary { operator, to, from });
            }
            &ExpressionKind::Binary(operator, left, right) => self.binary(operator, left, right, to, false),
            ExpressionKind::Call(callee, arguments) => self.call_into(callee, arguments, to),
            ExpressionKind::Nargout => match self.nargout {
                Some(from) => self.code.copy(to, from),
                None => self.elmo(elmo::Service::Nargout { to }),
            },
        }
        self.code.release(mark);
    }

    pub(super) fn integer(&mut self, value: i32) -> Register {
        let to = self.code.temporary();
        self.code.emit(Operation::Int { to, value });
        to
    }

    /// An integer literal, with its minus if it has one, or the number of a string literal.
    pub(super) fn constant(&self, id: ExpressionId) -> Option<i32> {
        let literal = |id: ExpressionId| match self.body[id].kind {
            ExpressionKind::Constant(Constant::Int(value)) => Some(value),
            _ => None,
        };
        match self.body[id].kind {
            ExpressionKind::Unary(UnaryOperator::Negate, operand) => literal(operand)?.checked_neg(),
            ExpressionKind::Constant(Constant::String(ref bytes)) => {
                self.code.program.layout.literals.number_of(bytes)
            }
            _ => literal(id),
        }
    }

    /// A float literal.
    pub(super) fn float(&self, id: ExpressionId) -> Option<f32> {
        if let ExpressionKind::Constant(Constant::Float(value)) = self.body[id].kind {
            Some(value)
        } else {
            None
        }
    }

    /// Whether the interpreter can do it by itself: it is on no real, and only tests a string for a literal.
    pub(super) fn is_plain(&self, operator: BinaryOperator, left: ExpressionId, right: ExpressionId) -> bool {
        if self.body[left].ty == Type::String {
            let has_literal = self.constant(left).or(self.constant(right)).is_some();
            return has_literal && matches!(operator, BinaryOperator::Equal | BinaryOperator::NotEqual);
        }
        !self.is_real(left) && !self.is_real(right)
    }

    pub(super) fn has_call(&self, id: ExpressionId) -> bool {
        match self.body[id].kind {
            ExpressionKind::Call(..) => true,
            ExpressionKind::Unary(_, operand) => self.has_call(operand),
            ExpressionKind::Binary(_, left, right) => self.has_call(left) || self.has_call(right),
            _ => false,
        }
    }

    /// Whether the value is certain to need no conversion. Elmo's arithmetic decides its types as it runs.
    pub(super) fn is_already(&self, id: ExpressionId, ty: Type) -> bool {
        use BinaryOperator::*;
        match &self.body[id].kind {
            _ if self.language.has_static_types() || ty == Type::Unknown => true,
            _ if self.constant(id).is_some() => ty == Type::Int,
            ExpressionKind::Constant(_)
            | ExpressionKind::Place(Place::Local(_) | Place::Global(_) | Place::Element(..))
            | ExpressionKind::Call(Callee::Routine(_), _) => self.body[id].ty == ty,
            &ExpressionKind::Unary(UnaryOperator::Negate, operand) => self.is_already(operand, ty),
            &ExpressionKind::Binary(Add | Subtract | Multiply | Divide, left, right) => {
                ty == Type::Float && (self.is_already(right, ty) || self.is_already(left, ty))
            }
            _ => false,
        }
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        left: ExpressionId,
        right: ExpressionId,
        to: Register,
        round: bool,
    ) {
        use BinaryOperator::*;
        if !self.is_plain(operator, left, right) {
            return self.text_or_real_binary(operator, left, right, to);
        }
        let is_swapped = matches!(operator, Add | Multiply)
            && (self.constant(left).is_some() || self.float(left).is_some());
        let (left, right) = if is_swapped { (right, left) } else { (left, right) };
        let operation = if let Some(right) = self.constant(right) {
            let left = self.operand(left);
            match operator {
                Add => Operation::AddInt { round, to, left, right },
                Subtract => Operation::SubtractInt { round, to, left, right },
                Multiply => Operation::MultiplyInt { round, to, left, right },
                Divide => Operation::DivideInt { round, to, left, right },
                Remainder => Operation::RemainderInt { round, to, left, right },
                _ => Operation::BinaryInt { operator, to, left, right },
            }
        } else if let (Some(right), Add | Subtract | Multiply | Divide, false) =
            (self.float(right), operator, round)
        {
            let left = self.operand(left);
            match operator {
                Add => Operation::AddFloat { to, left, right },
                Subtract => Operation::AddFloat { to, left, right: -right },
                Multiply => Operation::MultiplyFloat { to, left, right },
                _ => Operation::DivideFloat { to, left, right },
            }
        } else {
            let on_floats = !round && [left, right].iter().all(|id| self.body[*id].ty == Type::Float);
            let (left, right) = self.operands(left, right);
            match operator {
                Add if on_floats => Operation::AddFloats { to, left, right },
                Subtract if on_floats => Operation::SubtractFloats { to, left, right },
                Multiply if on_floats => Operation::MultiplyFloats { to, left, right },
                Divide if on_floats => Operation::DivideFloats { to, left, right },
                Add => Operation::Add { round, to, left, right },
                Subtract => Operation::Subtract { round, to, left, right },
                Multiply => Operation::Multiply { round, to, left, right },
                Divide => Operation::Divide { round, to, left, right },
                Remainder => Operation::Remainder { round, to, left, right },
                _ => Operation::Binary { operator, to, left, right },
            }
        };
        self.code.emit(operation);
    }
}
