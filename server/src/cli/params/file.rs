//! A drive's answers as a batch file that a drive with its motor off accepts, whatever it held before.

use ninepin_analysis::elmo::commands::Group;
use ninepin_simulator::Value;
use ninepin_syntax::Dialect;

use super::{as_double, describe};
use crate::ports::{Answer, Parameter};
use crate::terminal::safe;

pub struct Saved {
    pub text: String,
    /// How many parameters it assigns.
    pub restored: usize,
    /// What it only has as a comment, and why, apart from the link's settings.
    pub omissions: Vec<String>,
}

/// The answers are in the order of `saved_parameters`.
pub fn write(dialect: Dialect, firmware: &str, answers: &[(Parameter, Answer)]) -> Saved {
    let mut writer = Writer { answers, text: heading(dialect, firmware), last_remark: String::new() };
    let (mut restored, mut omitted) = (0, Vec::new());
    for group in answers.chunk_by(|(first, _), (second, _)| first.command.group == second.command.group) {
        let title = group[0].0.command.group.map_or("", Group::title);
        writer.text += &format!("\n** {title}\n");
        for (parameter, answer) in group {
            match writer.restorable(*parameter, answer) {
                Ok(value) => {
                    writer.restore(*parameter, value);
                    restored += 1;
                    // Not before the first line, which a drive refuses while its motor is on.
                    if restored == 1 {
                        writer.switch_off();
                    }
                }
                Err(reason) => {
                    writer.comment(*parameter, answer, &reason);
                    omitted.extend((reason != OF_THE_LINK).then_some((*parameter, reason)));
                }
            }
        }
    }
    Saved { text: writer.text, restored, omissions: summarize(&omitted) }
}

fn heading(dialect: Dialect, firmware: &str) -> String {
    format!(
        "** The parameters of an Elmo {} drive, saved by ninepin.\n\
         ** Firmware: {}\n\
         ** To restore them, turn the motor off and give this file to `ninepin run --dialect {}`, with a port.\n\
         ** The drive keeps them past power-off only after SV.\n",
        dialect.title(),
        safe(firmware.trim()),
        dialect.id(),
    )
}

/// A line for each run of entries that share a reason.
fn summarize(omitted: &[(Parameter, String)]) -> Vec<String> {
    let runs = omitted.chunk_by(|(first, reason), (second, same)| {
        (first.command.id, first.index.map(|index| index + 1), reason)
            == (second.command.id, second.index, same)
    });
    let line = |run: &[(Parameter, String)]| match run {
        [(first, reason), .., (last, _)] => format!("passed over {first} to {last}: {reason}"),
        _ => format!("passed over {}: {}", run[0].0, run[0].1),
    };
    runs.map(line).collect()
}

const OF_THE_LINK: &str = "writing it could cut the link";

/// The low and the high limit of each pair, which a drive keeps in that order at every write.
const PAIRS: [[&str; 2]; 2] = [["VL", "VH"], ["LL", "HL"]];

/// The index of a limit of speed. That of a position is 3.
const SPEED: Option<i32> = Some(2);

/// While one of these is on, a drive may start its motor or guard a table against writes.
const SWITCHES: [(&str, Option<i32>); 3] = [("RM", None), ("EM", Some(1)), ("PC", Some(1))];

/// Values of `UM`.
const SPEED_MODE: i32 = 2;
const DUAL_FEEDBACK_MODE: i32 = 4;
const POSITION_MODE: i32 = 5;

/// A parameter with an integer value.
type Setting = (Parameter, i32);

struct Writer<'a> {
    answers: &'a [(Parameter, Answer)],
    text: String,
    last_remark: String,
}

impl<'a> Writer<'a> {
    /// The value, or why a restore must leave it out.
    fn restorable(&self, parameter: Parameter, answer: &'a Answer) -> Result<&'a Value, String> {
        let (Parameter { command, index }, value) = (parameter, answer.as_ref()?);
        let is_in_range = |number| command.value_range(index).is_none_or(|range| range.contains(number));
        Err(match as_double(value) {
            _ if command.group == Some(Group::Link) => OF_THE_LINK,
            _ if command.name == "OP" => "writing it would switch the outputs",
            _ if !command.is_writable(index) => "it can only be read",
            None => "it is not a number",
            Some(number) if !is_in_range(number) => "its value is outside the manual's range",
            _ if command.name == "JV" && self.find("UM", None).is_none() => "it depends on the unit mode",
            _ => return Ok(value),
        }
        .to_owned())
    }

    fn switch_off(&mut self) {
        for (name, index) in SWITCHES {
            if let Some((switch, _)) = self.find(name, index) {
                self.assign(switch, &Value::Int(0), "Off until the rest is written".to_owned());
            }
        }
    }

    fn restore(&mut self, parameter: Parameter, value: &Value) {
        let Parameter { command, index } = parameter;
        let pair = PAIRS.into_iter().find(|pair| pair.contains(&command.name));
        match (pair.and_then(|[low, high]| self.find(low, index).zip(self.find(high, index))), value) {
            // It goes with the high one.
            (Some(((low, _), _)), _) if low.command.id == command.id => {}
            (Some((low, high)), _) => self.restore_pair(low, high),
            (None, &Value::Int(value)) => {
                self.restore_by_way_of((parameter, value), &self.obstacles(parameter, value))
            }
            _ => self.assign(parameter, value, describe(parameter)),
        }
    }

    /// The drive's old limits may lie wholly above or below the new ones.
    fn restore_pair(&mut self, (low, low_value): Setting, (high, high_value): Setting) {
        let lowest = low.command.value_range(low.index).map_or(i32::MIN, |range| range.lowest() as i32);
        self.assign(low, &Value::Int(lowest), format!("For now, so that any {high} is taken"));
        // Gold takes a limit of 0 whatever the other is, so of two that are out of order that one goes last.
        if high_value > low_value || low_value == 0 {
            self.restore_integers(&[(high, high_value), (low, low_value)]);
        } else {
            self.assign(high, &Value::Int(i32::MAX), format!("For now, so that {low} is taken"));
            self.restore_integers(&[(low, low_value), (high, high_value)]);
        }
    }

    /// A drive checks a value as it is written, and goes on holding it when other settings change. These are the
    /// restored settings with which it would refuse this one, each with a value that lets it through.
    fn obstacles(&self, parameter: Parameter, value: i32) -> Vec<(Setting, i32)> {
        let saved = |name, index| self.find(name, index).map(|(_, value)| value);
        let mut wanted = Vec::new();
        match (parameter.command.name, parameter.index) {
            (name @ ("SP" | "JV"), _) => {
                let size = value.saturating_abs();
                for (limit, wider) in [("VL", -size), ("VH", size)] {
                    let is_tight = saved(limit, SPEED).is_some_and(|limit| limit.saturating_abs() < size);
                    wanted.extend(is_tight.then_some((limit, SPEED, wider)));
                }
                // In no other mode can it be given with the motor off.
                wanted.extend((name == "JV").then_some(("UM", None, SPEED_MODE)));
            }
            ("EM", Some(1)) if value != 0 => {
                // The first row must be below the last, and the last gap's shortening below the gap.
                for (low, high, least) in [(5, 2, 1), (7, 4, 0)] {
                    let is_out_of_order = saved("EM", Some(low)) >= saved("EM", Some(high));
                    wanted.extend(is_out_of_order.then_some(("EM", Some(low), least)));
                }
            }
            ("RM", _) if value != 0 && saved("UM", None) == Some(DUAL_FEEDBACK_MODE) => {
                wanted.push(("UM", None, POSITION_MODE))
            }
            _ => {}
        }
        let found =
            wanted.into_iter().filter_map(|(name, index, passing)| Some((self.find(name, index)?, passing)));
        found.filter(|((_, own), passing)| own != passing).collect()
    }

    fn restore_by_way_of(&mut self, setting: Setting, obstacles: &[(Setting, i32)]) {
        for ((obstacle, _), passing) in obstacles {
            self.assign(*obstacle, &Value::Int(*passing), format!("For now, so that {} is taken", setting.0));
        }
        self.restore_integers(&[setting]);
        obstacles.iter().for_each(|(own, _)| self.restore_integers(&[*own]));
    }

    fn restore_integers(&mut self, settings: &[Setting]) {
        for (parameter, value) in settings {
            self.assign(*parameter, &Value::Int(*value), describe(*parameter));
        }
    }

    /// Only one that is within its range.
    fn find(&self, name: &str, index: Option<i32>) -> Option<Setting> {
        let is_wanted = |parameter: &Parameter| parameter.command.name == name && parameter.index == index;
        let &(parameter, Ok(Value::Int(value))) =
            self.answers.iter().find(|(parameter, _)| is_wanted(parameter))?
        else {
            return None;
        };
        let range = parameter.command.value_range(index);
        range.is_none_or(|range| range.contains(value.into())).then_some((parameter, value))
    }

    fn assign(&mut self, parameter: Parameter, value: &Value, remark: String) {
        match value {
            // A drive reads the digits before the sign, and they are too many.
            Value::Int(i32::MIN) => self.line(format!("{parameter}={:#x}", i32::MIN), remark),
            _ => self.line(format!("{parameter}={value}"), remark),
        }
    }

    fn comment(&mut self, parameter: Parameter, answer: &Answer, reason: &str) {
        let value = answer.as_ref().map(|value| format!("={value}")).unwrap_or_default();
        self.line(
            format!("** {parameter}{value}"),
            format!("{}; not restored: {reason}", describe(parameter)),
        );
    }

    /// The entries of a table share one remark.
    fn line(&mut self, code: String, remark: String) {
        self.text +=
            &if remark == self.last_remark { code + "\n" } else { format!("{code:23} ** {remark}\n") };
        self.last_remark = remark;
    }
}
