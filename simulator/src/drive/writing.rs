//! Writes and actions: the command table's rules, and then the command's own.

use ninepin_analysis::elmo::commands::{Access, Command, CommandId, Kind, Motor};
use ninepin_syntax::Code;
use ninepin_syntax::elmo::Number;

use super::Drive;
use super::name::Name;
use crate::Fault;

impl Drive {
    /// A write that fails changes nothing.
    pub fn write(&mut self, command: CommandId, index: Option<i32>, value: Number) -> Result<(), Fault> {
        let info = command.info(self.dialect());
        let (value, exact) = match info.kind_at(index) {
            Kind::Float => (Number::Float(value.to_float()), f64::from(value.to_float())),
            _ => (Number::Int(value.to_int()), f64::from(value.to_int())),
        };
        let label = || index.map_or_else(|| command.to_string(), |index| format!("{command}[{index}]"));
        if info.access == Access::Action {
            return Err(Fault::new(
                Code::AssignmentToAction,
                format!("{command} is an action, and takes no value"),
            ));
        }
        if !info.is_writable(index) {
            let fault = Fault::new(Code::ReadOnlyCommand, format!("{} can only be read", label()));
            return Err(Fault { numbered_as: fault.code.for_command_in(self.dialect()), ..fault });
        }
        let name = check_index(info, index, Command::can_write_index)?;
        self.check_state(info, index)?;
        if let Some(range) = info.value_range(index).filter(|range| !range.contains(exact)) {
            return Err(Fault::new(
                info.bad_value_code,
                format!("{} must be {range}, and not {value}", label()),
            ));
        }
        if matches!(info.kind, Kind::Action | Kind::Text) {
            return self.act(command);
        }
        let (behaviour, index) = (self.behaviour(name), index.unwrap_or(0));
        (behaviour.check)(self, index, exact)?;
        self.parameters.store(name, index, value);
        behaviour.left_out.into_iter().for_each(|note| self.notes.add(note));
        (behaviour.write)(self, index, value);
        Ok(())
    }

    /// A command given by its bare name. Those that control the program do nothing to the drive.
    pub fn act(&mut self, command: CommandId) -> Result<(), Fault> {
        let behaviour =
            self.behaviour(check_index(command.info(self.dialect()), None, Command::can_write_index)?);
        self.check_state(command.info(self.dialect()), None)?;
        (behaviour.act)(self)?;
        behaviour.left_out.into_iter().for_each(|note| self.notes.add(note));
        Ok(())
    }

    /// The unit mode, the motor and the program.
    pub(super) fn check_state(&self, info: &Command, index: Option<i32>) -> Result<(), Fault> {
        let (name, mode) = (info.name, self.settings().unit_mode);
        let (code, message) = match (info.motor_needed(index, Some(mode)), self.motor.is_on) {
            _ if !info.allows_unit_mode(mode) => {
                let modes = info.describe_unit_modes().unwrap_or_default();
                (info.wrong_mode_code, format!("{name} needs UM {modes}, and UM is {mode}"))
            }
            (Some(Motor::Off), true) => (Code::MotorMustBeOff, format!("{name} needs the motor off (MO=0)")),
            (Some(Motor::On), false) if self.motor.failure != 0 => {
                let message = format!("{name} needs the motor on, and a fault turned it off");
                (Code::MotorMustBeOn, format!("{message} (MF={:#x})", self.motor.failure))
            }
            (Some(Motor::On), false) => (Code::MotorMustBeOn, format!("{name} needs the motor on (MO=1)")),
            _ if info.needs_idle_program && self.program.is_running => {
                (Code::ProgramAlreadyRunning, format!("{name} is refused while a program runs"))
            }
            _ => return Ok(()),
        };
        Err(Fault::new(code, message))
    }
}

/// Also refuses a name that our drives do not know.
pub(super) fn check_index(
    info: &Command,
    index: Option<i32>,
    fits: fn(&Command, i32) -> bool,
) -> Result<Name, Fault> {
    let name = info.name;
    let (code, message) = match (Name::of(info.id).filter(|_| info.is_present()), index, info.indices) {
        (None, ..) => (
            info.absence.unwrap_or(Code::GoldOnlyCommand),
            format!("{name} {}", info.describe_absence().unwrap_or_default()),
        ),
        (Some(known), None, None) => return Ok(known),
        (Some(known), Some(index), Some(_)) if fits(info, index) => return Ok(known),
        (_, Some(index), Some(range)) if range.contains(index) => {
            (Code::IndexOutOfRange, format!("{name}[{index}] can be read, but not written"))
        }
        (_, Some(index), Some(range)) => {
            (Code::IndexOutOfRange, format!("{name} has no index {index}; its indices are {range}"))
        }
        (_, None, Some(range)) => (Code::MissingIndex, format!("{name} needs an index, {range}")),
        (_, Some(_), None) => (Code::VariableIsNotArray, format!("{name} takes no index")),
    };
    Err(Fault::new(code, message))
}
