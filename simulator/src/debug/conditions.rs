//! What a breakpoint may carry: a condition, a test of its count of hits, and a message to log.

use ninepin_analysis::Analysis;
use ninepin_analysis::hir::BinaryOperator;

use super::breakpoints::Breakpoint;
use super::evaluation::Expression;
use crate::world::Surroundings;
use crate::{Value, text};
use ninepin_eval::bytecode::{Program, Target};
use ninepin_eval::machine::Machine;

pub(super) struct Conditions {
    condition: Option<Expression>,
    /// `Remainder` stands for every so many hits.
    hit_test: Option<(BinaryOperator, u64)>,
    /// Each text is followed by its expression's value.
    message: Vec<(String, Option<Expression>)>,
}

/// In bytes. No further value is added past it.
const LONGEST_MESSAGE: usize = 1 << 20;

impl Conditions {
    /// The expressions see the locals and macros of the instruction, if there is one.
    pub fn new(
        request: &Breakpoint,
        analysis: &Analysis,
        program: &Program,
        at: Option<Target>,
    ) -> Result<Conditions, String> {
        let compile = |text: &str| Expression::compile(text, analysis, program, at)?.without_assignment();
        let mut message = Vec::new();
        let mut rest = request.log_message.as_deref().unwrap_or_default();
        while let Some((before, (expression, after))) =
            rest.split_once('{').and_then(|(a, b)| Some((a, b.split_once('}')?)))
        {
            message.push((before.to_owned(), Some(compile(expression)?)));
            rest = after;
        }
        message.push((rest.to_owned(), None));
        let condition = request.condition.as_deref().map(compile).transpose()?;
        let hit_test = request.hit_condition.as_deref().map(hit_test).transpose()?;
        Ok(Conditions { condition, hit_test, message })
    }

    /// The most expressions that a breakpoint can have.
    pub fn count(request: &Breakpoint) -> usize {
        let in_message = request.log_message.as_ref().map_or(0, |message| message.matches('{').count());
        in_message + usize::from(request.condition.is_some())
    }

    pub fn holds(&self, machine: &mut Machine<Surroundings>) -> Result<bool, String> {
        let Some(condition) = &self.condition else { return Ok(true) };
        let failure = |why| text::visible(&format!("a breakpoint's condition failed: {why}"));
        match condition.look(machine, 0).map_err(failure)? {
            Some(Value::Int(value)) => Ok(value != 0),
            Some(Value::Float(value)) => Ok(value != 0.0),
            _ => Err("a breakpoint's condition must be a number".to_owned()),
        }
    }

    pub fn counts_hits(&self) -> bool {
        self.hit_test.is_some()
    }

    pub fn accepts_hit(&self, count: u64) -> bool {
        self.hit_test.is_none_or(|(operator, operand)| match operator {
            BinaryOperator::Remainder => count.is_multiple_of(operand),
            _ => operator.compare(&count, &operand),
        })
    }

    pub fn log_line(&self, machine: &mut Machine<Surroundings>) -> String {
        let mut line = String::new();
        for (text, expression) in &self.message {
            if line.len() > LONGEST_MESSAGE {
                line += "…";
                break;
            }
            line += text;
            line += &match expression.as_ref().map(|expression| expression.look(machine, 0)) {
                Some(Ok(Some(Value::Text(text)))) => text,
                Some(Ok(Some(value))) => value.to_string(),
                Some(Err(why)) => format!("<{why}>"),
                _ => String::new(),
            };
        }
        text::visible(&line)
    }
}

fn hit_test(text: &str) -> Result<(BinaryOperator, u64), String> {
    let problem = || "a hit count is written like `5`, `>= 5`, `< 5` or `% 5`".to_owned();
    let (sign, number) =
        text.split_at(text.find(|character: char| character.is_ascii_digit()).ok_or_else(problem)?);
    let operator = match sign.trim() {
        "" | "=" | "==" => BinaryOperator::Equal,
        "!=" => BinaryOperator::NotEqual,
        "<" => BinaryOperator::Less,
        "<=" => BinaryOperator::LessEqual,
        ">" => BinaryOperator::Greater,
        ">=" => BinaryOperator::GreaterEqual,
        "%" => BinaryOperator::Remainder,
        _ => return Err(problem()),
    };
    Ok((operator, number.trim().parse().map_err(|_| problem())?))
}
