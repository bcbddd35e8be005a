//! Elmo's numbers and built-in functions, and the mistakes that people make with them.

use ninepin_syntax::SyntaxKind::{Comma, Integer, Real};
use ninepin_syntax::ast::{AstNode, Expression, Node, Token};
use ninepin_syntax::elmo::{Arithmetic, Number};
use ninepin_syntax::{Code, Diagnostic, Fix, SyntaxToken, TextEdit, TextRange, network_address};

use crate::builtins::{Builtin, Standing};
use crate::elmo::ranges::{tick_rule, value_rule, wait_rule};
use crate::hir::{Constant, ExpressionId, ExpressionKind, Place, Type};
use crate::lower::Lowerer;

impl Lowerer<'_> {
    pub(crate) fn elmo_literal(&mut self, token: Token) -> Option<Constant> {
        let arithmetic = Arithmetic::of(self.language, self.options.dialect);
        let code = match arithmetic.literal(token.text()) {
            Ok(number) => return Some(number.into()),
            Err(_) if let Some(address) = network_address(token.text()) => {
                return Some(Constant::Int(address));
            }
            Err(code) => code,
        };
        let message = match code {
            Code::IntegerOutOfRange => {
                "this integer is over 2147483647; with a decimal point it would be a float".to_owned()
            }
            _ => format!("this number is beyond ±{:e}", arithmetic.largest_float()),
        };
        self.error_at(code, token, message);
        None
    }

    /// Checks that a built-in can be used here, and gives the type of its result.
    pub(crate) fn elmo_builtin(
        &mut self,
        name: Token,
        builtin: Builtin,
        listed: Type,
        arguments: &[ExpressionId],
    ) -> Type {
        let (standing, range) = (builtin.info().standing, self.token_range(name));
        if standing == Standing::SimpliqPrograms && self.language.is_command_line() {
            let message = format!("`{}` is for programs; on a command line, use `^`", name.text());
            self.error(Code::NotInDialect, range, message);
        } else if standing != Standing::Confirmed {
            self.require_extensions(range, name.text());
        }
        if let (Builtin::Tick, [time]) = (builtin, arguments) {
            self.check_constant(*time, tick_rule);
        }
        match builtin {
            Builtin::Abs => arguments.first().map_or(Type::Unknown, |argument| self.body[*argument].ty),
            Builtin::Tdif if self.options.dialect.has_float_tdif() => Type::Float,
            _ => listed,
        }
    }

    pub(crate) fn require_extensions(&mut self, range: TextRange, word: &str) {
        let dialect = self.options.dialect;
        if !dialect.has_extensions() {
            self.error(Code::NotInDialect, range, format!("the {} dialect has no `{word}`", dialect.title()));
        }
    }

    pub(crate) fn wait_time(&mut self, time: Expression) -> ExpressionId {
        let id = self.expression(time);
        self.check_constant(id, wait_rule);
        id
    }

    pub(crate) fn check_command_value(&mut self, target: ExpressionId, value: ExpressionId) {
        if let ExpressionKind::Place(Place::Command(command, index)) = self.body[target].kind {
            let index = index.and_then(|index| self.constant(index)?.number()).map(Number::to_int);
            let command = command.info(self.dialect());
            self.check_constant(value, |number| value_rule(command, index, number));
        }
    }

    /// `x^2`, `10^n` and `r^0.5` are meant as powers. `flags ^ 4` and `OP ^ 2` are not.
    pub(crate) fn check_power(&mut self, whole: Expression, left: ExpressionId, right: ExpressionId) {
        let Some(operator) = whole.operator() else { return };
        let mut sides = whole.syntax().children();
        let base = sides.next().and_then(Node::last_token).map_or("", Token::text);
        let exponent = sides.next().and_then(Node::first_token).map_or("", Token::text);
        let is_bits = [base, exponent].iter().any(|text| text.starts_with("0x") || text.starts_with("0X"))
            || matches!(self.body[left].kind, ExpressionKind::Place(Place::Command(id, _)) if matches!(id.letters(), b"OP" | b"IP" | b"MI" | b"SR" | b"MF"));
        let has_float = [left, right].iter().any(|id| self.body[*id].ty == Type::Float);
        if has_float || (!is_bits && (matches!(base, "2" | "10") || matches!(exponent, "2" | "3"))) {
            let message = "`^` is exclusive or, not a power, and binds more loosely than any other operator";
            let diagnostic = Diagnostic::new(Code::XorPrecedence, self.token_range(operator), message);
            self.report(
                diagnostic.with_help("multiply a power out; if exclusive or is meant, write the mask in hex"),
            );
        }
    }

    /// `PA=10,000` sets 10, and then reads 0.
    pub(crate) fn check_thousands(&mut self, statement: Node) {
        let Some(comma) = self.final_comma(statement) else { return };
        let digits = |token: &SyntaxToken| token.text().bytes().take_while(u8::is_ascii_digit).count();
        let is_group = |token: &SyntaxToken| matches!(token.kind(), Integer | Real) && digits(token) == 3;
        let before = comma
            .prev_token()
            .filter(|before| before.kind() == Integer && digits(before) == before.text().len());
        let Some(first) = before.filter(|_| comma.next_token().is_some_and(|after| is_group(&after))) else {
            return;
        };
        let continues_a_number = first
            .prev_token()
            .filter(|earlier| earlier.kind() == Comma)
            .and_then(|earlier| earlier.prev_token());
        if is_group(&first) && continues_a_number.is_some_and(|earlier| earlier.kind() == Integer) {
            return;
        }
        let commas = std::iter::successors(Some(comma), |comma| {
            comma.next_token()?.next_token().filter(|next| next.kind() == Comma)
        });
        let commas = commas.take_while(|comma| comma.next_token().is_some_and(|after| is_group(&after)));
        let edits: Vec<TextEdit> =
            commas.map(|comma| TextEdit::delete(self.token_range(Token::from(&comma)))).collect();
        let range =
            edits.iter().fold(self.token_range(Token::from(&first)), |range, edit| range.cover(edit.range));
        let message = format!("a comma ends an expression, so a drive reads this number as {}", first.text());
        let fix = Fix { title: "Remove the separators".to_owned(), edits, certain: false };
        self.report(Diagnostic::new(Code::ThousandsSeparator, range, message).with_fix(fix));
    }

    /// The comma that ends a statement, as a cursor from which to look around.
    pub(crate) fn final_comma(&mut self, statement: Node) -> Option<SyntaxToken> {
        let comma = statement.last_child_or_token()?.into_token().filter(|last| last.kind() == Comma)?;
        self.cursor(comma.text_range()).into_token()
    }

    fn check_constant(&mut self, id: ExpressionId, rule: impl FnOnce(Number) -> Option<String>) {
        let Some(value) = self.constant(id).and_then(|value| value.number()) else { return };
        if let Some(rule) = rule(value) {
            let message = format!("the value is {value}, but {rule}");
            self.error(Code::ValueOutOfRange, self.body[id].range, message);
        }
    }
}
