//! The non-volatile parameters, in groups, and in an order in which a drive with its motor off accepts them.

use ninepin_syntax::Dialect;

use super::{Command, IndexRange, Selection};

/// Each group's values are bounded only by its own and by those of earlier groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Mode,
    Motor,
    Current,
    Limits,
    Loops,
    Motion,
    InputsAndOutputs,
    Data,
    Recorder,
    /// It ends with `RM`, which can start the motor.
    Reference,
    /// Writing one of these can cut the host off.
    Link,
}

impl Group {
    pub const ALL: [Group; 11] = {
        use Group::*;
        [Mode, Motor, Current, Limits, Loops, Motion, InputsAndOutputs, Data, Recorder, Reference, Link]
    };

    pub fn title(self) -> &'static str {
        self.names().1
    }

    pub(super) fn id(self) -> &'static str {
        self.names().0
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Group::Mode => ("mode", "Sampling time and unit mode"),
            Group::Motor => ("motor", "Motor, sensors and power stage"),
            Group::Current => ("current", "Current limits"),
            Group::Limits => ("limits", "Limits of speed and position"),
            Group::Loops => ("loops", "Control loops"),
            Group::Motion => ("motion", "Motion"),
            Group::InputsAndOutputs => ("io", "Inputs and outputs"),
            Group::Data => ("data", "Tables and program data"),
            Group::Recorder => ("recorder", "Recorder"),
            Group::Reference => ("reference", "Following and correction"),
            Group::Link => ("link", "Communication"),
        }
    }
}

/// Every non-volatile parameter, with its index. The first is one that needs the motor off.
///
/// No order suits every drive. `VH` must stay above `VL` and `HL` above `LL` at each write, whatever it held before,
/// and it may hold a value that it would no longer take.
pub fn saved_parameters(dialect: Dialect) -> impl Iterator<Item = (&'static Command, Option<i32>)> {
    Group::ALL
        .into_iter()
        .flat_map(move |group| super::of(dialect).filter(move |command| command.group == Some(group)))
        .flat_map(|command| saved_indices(command).into_iter().map(move |index| (command, index)))
}

fn saved_indices(command: &Command) -> Vec<Option<i32>> {
    let each = |range: &IndexRange| (range.low..=range.high).map(Some);
    match (&command.saved_at, &command.indices) {
        (Selection::Listed(ranges), _) => ranges.iter().flat_map(each).collect(),
        (_, Some(range)) => each(range).collect(),
        (_, None) => vec![None],
    }
}
