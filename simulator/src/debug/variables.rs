//! The present as rows of names and values: locals, globals and the device.

use std::ops::Range;

use ninepin_analysis::elmo::commands::CommandId;
use ninepin_analysis::hir::{Local, LocalRole, Type};
use ninepin_syntax::Language;

use super::watched::Watched;
use super::{Debugger, Output, Purpose};
use crate::controller::Controller;
use crate::drive::{Drive, PIN_COUNT};
use crate::world::Device;
use crate::{Milliseconds, Value, text};
use ninepin_eval::bytecode::Routine;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    /// Of a frame, counted from the innermost.
    Locals(usize),
    Globals,
    /// By its place among the globals.
    Array(usize),
    Device,
    Inputs,
    /// The drive parameters that have been written.
    Parameters,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Variable {
    pub name: String,
    /// Safe to print, and as a script would write it.
    pub value: String,
    pub ty: Option<String>,
    /// What gives the value in the script's language.
    pub expression: Option<String>,
    pub children: Option<Container>,
    /// Of an array.
    pub length: Option<usize>,
}

const ELEMENTS_PREVIEWED: usize = 10;
/// Of a string in a list of variables. A watch shows it whole.
const BYTES_SHOWN: usize = 1000;

/// The rows of the device that are drive parameters under a plainer name.
const AXIS: [(&str, &[u8; 2]); 6] = [
    ("position", b"PX"),
    ("speed", b"VX"),
    ("motor", b"MO"),
    ("mode", b"UM"),
    ("motion", b"MS"),
    ("outputs", b"OP"),
];

impl Debugger {
    /// Those of the container's rows that are in the range.
    pub fn variables(&self, container: Container, rows: Range<usize>) -> Vec<Variable> {
        let state = &self.present.world.machine.state;
        let globals = &state.program.layout.variables;
        let (count, drive) = (rows.len(), self.controller().map(|controller| &controller.drive));
        let page = |all: &mut dyn Iterator<Item = Variable>| all.skip(rows.start).take(count).collect();
        match container {
            Container::Locals(level) => page(&mut self.locals(level).into_iter()),
            Container::Globals => {
                let scratch = self.controller().into_iter().flat_map(Controller::scratch_variables);
                let scratch = scratch.map(|(name, value)| Variable::of_result(&name, Some(value)));
                page(&mut (0..globals.len()).map(|index| self.global(index)).chain(scratch))
            }
            Container::Array(index) => {
                let Some(array) = globals.get(index) else { return Vec::new() };
                let element = |(index, address): (usize, usize)| Variable {
                    name: format!("[{index}]"),
                    ..self.named(format!("{}[{index}]", array.name), state.value(address, array.ty), array.ty)
                };
                array.addresses().enumerate().skip(rows.start).take(count).map(element).collect()
            }
            Container::Device => page(&mut self.device().into_iter()),
            Container::Inputs => page(&mut drive.into_iter().flat_map(pins)),
            Container::Parameters => {
                let all = drive.map(Drive::summary).unwrap_or_default().into_iter();
                page(&mut all.map(|(name, value)| Variable::of_result(&name, Some(value.into()))))
            }
        }
    }

    /// The value is an expression. Gives the row as it then is.
    pub fn set_variable(
        &mut self,
        container: Container,
        name: &str,
        value: &str,
        sink: &mut dyn FnMut(Output),
    ) -> Result<Variable, String> {
        if let Some(pin) =
            (1..=PIN_COUNT).find(|pin| container == Container::Inputs && pin_name(*pin) == name)
        {
            return self.set_pin(pin, value, None, sink);
        }
        let target = self.expression_of(container, name).ok_or_else(|| format!("`{name}` cannot be set"))?;
        let level = if let Container::Locals(level) = container { Some(level) } else { None };
        self.evaluate_one(&format!("{target} = {value}"), level, Purpose::Act, sink)
    }

    /// The name by which a data breakpoint can watch a row, or an expression if there is no container.
    pub fn data_name(&self, container: Option<Container>, name: &str) -> Result<String, String> {
        let name = match container {
            Some(Container::Locals(_)) => {
                return Err("only globals and drive parameters can be watched".to_owned());
            }
            Some(Container::Inputs) => {
                (1..=6).find(|pin| pin_name(*pin) == name).map(|pin| format!("IB[{pin}]"))
            }
            Some(container) => self.expression_of(container, name),
            None => Some(name.trim().to_owned()),
        };
        let name = name.ok_or("this cannot be watched")?;
        Watched::named(&name, &self.present.world.machine.state.program).map(|_| name)
    }

    /// An array is no expression, but the user may well ask for one. A local hides it.
    pub(super) fn array_named(&self, name: &str, routine: Option<&Routine>) -> Option<Variable> {
        let globals = &self.present.world.machine.state.program.layout.variables;
        let is_hidden = routine.is_some_and(|routine| routine.locals.iter().any(|local| local.name == name));
        let index =
            globals.iter().position(|global| global.name == name && global.length.is_some() && !is_hidden)?;
        Some(self.global(index))
    }

    fn expression_of(&self, container: Container, name: &str) -> Option<String> {
        match container {
            Container::Locals(_) | Container::Globals | Container::Parameters => Some(name.to_owned()),
            Container::Array(index) => {
                let array = self.present.world.machine.state.program.layout.variables.get(index)?;
                Some(format!("{}[{}]", array.name, name.trim_matches(['[', ']'])))
            }
            Container::Device => self.device().into_iter().find(|row| row.name == name)?.expression,
            Container::Inputs => None,
        }
    }

    fn locals(&self, level: usize) -> Vec<Variable> {
        let state = &self.present.world.machine.state;
        let Some(activation) = state.activations().nth(level) else { return Vec::new() };
        let row = |(address, local): (usize, &Local)| {
            let is_var = local.role == LocalRole::VarParameter;
            let target = || state.memory.get(address).map_or(usize::MAX, |word| word.0 as usize);
            let value = state.abridged(if is_var { target() } else { address }, local.ty, BYTES_SHOWN);
            let row = self.named(local.name.to_string(), value, local.ty);
            Variable { ty: row.ty.map(|ty| if is_var { format!("VAR {ty}") } else { ty }), ..row }
        };
        (activation.base as usize..).zip(&state.program.routine_at(activation.at).locals).map(row).collect()
    }

    fn global(&self, index: usize) -> Variable {
        let state = &self.present.world.machine.state;
        let global = &state.program.layout.variables[index];
        let Some(length) = global.length else {
            return self.named(global.name.clone(), state.global(global, BYTES_SHOWN), global.ty);
        };
        let first =
            global.addresses().take(ELEMENTS_PREVIEWED).map(|address| state.value(address, global.ty));
        let mut row = self.named(global.name.clone(), Value::Array(first.collect()), global.ty);
        if length > ELEMENTS_PREVIEWED {
            row.value.insert_str(row.value.len() - 1, ", …");
        }
        let ty = row.ty.as_ref().map(|ty| format!("{ty}[{length}]"));
        Variable { ty, children: Some(Container::Array(index)), length: Some(length), ..row }
    }

    fn device(&self) -> Vec<Variable> {
        let row =
            |name: &str, value: String| Variable { name: name.to_owned(), value, ..Variable::default() };
        let mut rows =
            vec![row("clock", format!("{} ms", Milliseconds(self.present.world.machine.state.now)))];
        match &self.present.world.machine.environment.device {
            Device::Router(router) => {
                rows.push(row("carrier", u8::from(router.port.line.modem.carrier()).to_string()));
                rows.push(row("unread", Value::Text(text::decode(router.port.unread.bytes())).to_string()));
            }
            Device::Drive(controller) => {
                let drive = &controller.drive;
                for (name, command) in AXIS.map(|(name, letters)| (name, CommandId::new(letters))) {
                    let value = drive.read(command, None).ok().map(Value::from);
                    let read = Variable::of_result(command.name(), value);
                    rows.push(Variable { name: name.to_owned(), ..read });
                }
                let levels = Vec::from_iter(pins(drive).map(|pin| pin.value)).join(" ");
                let folder =
                    |name, value, children| Variable { children: Some(children), ..row(name, value) };
                rows.push(folder("inputs", levels, Container::Inputs));
                rows.push(folder("parameters", String::new(), Container::Parameters));
            }
        }
        rows
    }

    pub(super) fn controller(&self) -> Option<&Controller> {
        self.present.world.machine.environment.controller()
    }

    fn named(&self, name: String, value: Value, ty: Type) -> Variable {
        let ty = match (ty, self.analysis.language()) {
            (Type::String, _) => "string",
            (_, Language::MultiTech) => "integer",
            (Type::Float, Language::Elmo | Language::ElmoBatch) => "float",
            (_, Language::Elmo | Language::ElmoBatch) => "int",
        };
        Variable { ty: Some(ty.to_owned()), ..Variable::of_result(&name, Some(value)) }
    }
}

impl Variable {
    pub(super) fn of_result(expression: &str, value: Option<Value>) -> Variable {
        let value = value.map(|value| value.to_string()).unwrap_or_default();
        let name = expression.to_owned();
        Variable { expression: Some(name.clone()), name, value, ..Variable::default() }
    }

    pub(super) fn of_pin(pin: u8, is_high: bool) -> Variable {
        Variable { name: pin_name(pin), value: u8::from(is_high).to_string(), ..Variable::default() }
    }
}

fn pins(drive: &Drive) -> impl Iterator<Item = Variable> {
    (1..=PIN_COUNT).map(|pin| Variable::of_pin(pin, drive.pin(pin)))
}

fn pin_name(pin: u8) -> String {
    format!("input {pin}")
}
