//! Elmo's drive commands: one table for the checks, the editor features, the simulator and the docs.

mod saved;
mod table;

use std::fmt;

use ninepin_syntax::{Code, Dialect};

pub use self::saved::{Group, saved_parameters};

/// Finds a command of any family of drives by its name, in either case.
pub fn lookup(name: &str) -> Option<CommandId> {
    let id = CommandId::new(name.as_bytes().try_into().ok()?);
    table::get(Dialect::default()).find(id).map(|_| id)
}

/// The commands of every family, in alphabetical order.
pub fn all() -> impl ExactSizeIterator<Item = CommandId> + Clone {
    table::get(Dialect::default()).commands.iter().map(|command| command.id)
}

/// The commands that a dialect has, in alphabetical order.
pub fn of(dialect: Dialect) -> impl Iterator<Item = &'static Command> + Clone {
    table::get(dialect).commands.iter().filter(|command| command.is_present())
}

/// A command's two letters, in upper case.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CommandId([u8; 2]);

impl CommandId {
    /// For names written in our own source. A user's text goes through [`lookup`].
    pub const fn new(letters: &[u8; 2]) -> CommandId {
        CommandId([letters[0].to_ascii_uppercase(), letters[1].to_ascii_uppercase()])
    }

    /// For matching: `match id.letters() { b"MO" => … }`.
    pub const fn letters(&self) -> &[u8; 2] {
        &self.0
    }

    pub fn name(self) -> &'static str {
        self.info(Dialect::default()).name
    }

    pub fn info(self, dialect: Dialect) -> &'static Command {
        table::get(dialect).find(self).expect("a CommandId is made only from a name in the table")
    }
}

impl fmt::Display for CommandId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_utf8_lossy(&self.0))
    }
}

impl fmt::Debug for CommandId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A row of the table, as one dialect has it. Its methods take the index as `None` when there is none or it is not known,
/// and then answer with what holds at every index.
#[derive(Debug)]
pub struct Command {
    pub id: CommandId,
    pub name: &'static str,
    pub meaning: &'static str,
    /// What using it fails with, if only the other family of drives has it. It then has no rules or values.
    pub absence: Option<Code>,
    pub kind: Kind,
    /// The indices that can be read, if the command has an index.
    pub indices: Option<IndexRange>,
    /// The indices that a write may name. Some of them may still be read-only.
    pub write_indices: Option<IndexRange>,
    pub access: Access,
    pub in_program: bool,
    /// Writing or doing it fails while a program runs.
    pub needs_idle_program: bool,
    /// What a write or an action fails with in a unit mode that does not take it.
    pub wrong_mode_code: Code,
    /// What a write of a value outside its range fails with.
    pub bad_value_code: Code,
    /// Where it belongs among the non-volatile parameters, if it is one.
    pub group: Option<Group>,
    /// Empty where its entries have their own.
    pub units: &'static str,
    pub notes: &'static str,
    entries: &'static str,
    read_only_at: Selection,
    float_at: Selection,
    saved_at: Selection,
    motor_off_at: Selection,
    motor_on_in: Selection,
    enforced_modes: Selection,
    useful_modes: Selection,
    values: Vec<(Selection, Values)>,
    defaults: Vec<(Selection, f64)>,
}

/// What some indices of a command stand for.
#[derive(Debug)]
pub struct Entry {
    pub meaning: &'static str,
    pub units: &'static str,
    at: Selection,
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}] {}", self.at.listed().unwrap_or_default(), self.meaning)?;
        if self.units.is_empty() { Ok(()) } else { write!(f, " ({})", self.units) }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Int,
    Float,
    Text,
    /// It has no value.
    Action,
}

impl Kind {
    pub fn id(self) -> &'static str {
        match self {
            Kind::Int => "int",
            Kind::Float => "float",
            Kind::Text => "text",
            Kind::Action => "action",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    ReadWrite,
    ReadOnly,
    /// Used by its bare name, such as `BG`. Assigning it is an error.
    Action,
    /// An action that accepts a value: `BT=t`, `KL=0`.
    ActionWithValue,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Motor {
    Off,
    On,
}

impl Command {
    pub fn is_present(&self) -> bool {
        self.absence.is_none()
    }

    /// Which drives have it, if those of its dialect do not.
    pub fn describe_absence(&self) -> Option<&'static str> {
        self.absence.map(|code| match code {
            Code::GoldOnlyCommand => "exists only on Elmo's later Gold drives",
            _ => "exists only on Elmo's earlier SimplIQ drives",
        })
    }

    /// Those of its indices that have a meaning of their own.
    pub fn entries(&self) -> impl Iterator<Item = Entry> + use<> {
        let exists = self.indices;
        let lines = self.entries.lines();
        let entries = lines.map(|line| table::parse_entry(line).expect("an entry in table.txt"));
        entries.filter(move |entry| exists.is_some_and(|range| entry.at.starts_in(range)))
    }

    pub fn entry(&self, index: Option<i32>) -> Option<Entry> {
        self.entries().find(|entry| entry.at.holds(index))
    }

    pub fn meaning_at(&self, index: Option<i32>) -> &'static str {
        self.entry(index).map_or(self.meaning, |entry| entry.meaning)
    }

    pub fn units_at(&self, index: Option<i32>) -> &'static str {
        self.entry(index).map(|entry| entry.units).filter(|units| !units.is_empty()).unwrap_or(self.units)
    }

    pub fn is_indexed(&self) -> bool {
        self.indices.is_some()
    }

    pub fn can_read_index(&self, index: i32) -> bool {
        self.indices.is_some_and(|range| range.contains(index))
    }

    pub fn can_write_index(&self, index: i32) -> bool {
        self.write_indices.is_some_and(|range| range.contains(index))
    }

    /// False for a read-only command or index, and for an action that takes no value.
    pub fn is_writable(&self, index: Option<i32>) -> bool {
        matches!(self.access, Access::ReadWrite | Access::ActionWithValue) && !self.read_only_at.holds(index)
    }

    pub fn kind_at(&self, index: Option<i32>) -> Kind {
        if self.float_at.holds(index) { Kind::Float } else { self.kind }
    }

    /// The values that any drive takes. Limits set by other parameters are the simulator's to enforce.
    pub fn value_range(&self, index: Option<i32>) -> Option<&Values> {
        self.values.iter().find(|(at, _)| at.holds(index)).map(|(_, values)| values)
    }

    /// Whether it is non-volatile: `SV` keeps it in flash, and a drive starts with the kept value.
    pub fn is_saved(&self, index: Option<i32>) -> bool {
        self.saved_at.holds(index)
    }

    /// The factory value, where the manuals give one.
    pub fn default_value(&self, index: Option<i32>) -> Option<f64> {
        self.defaults.iter().find(|(at, _)| at.holds(index)).map(|&(_, value)| value)
    }

    /// What a write or an action is certain to need of the motor. Reads never need anything.
    pub fn motor_needed(&self, index: Option<i32>, unit_mode: Option<i32>) -> Option<Motor> {
        if self.motor_off_at.holds(index) {
            return Some(Motor::Off);
        }
        self.motor_on_in.holds(unit_mode).then_some(Motor::On)
    }

    /// Whether a write or an action is accepted in this unit mode.
    pub fn allows_unit_mode(&self, unit_mode: i32) -> bool {
        self.enforced_modes.holds(Some(unit_mode))
    }

    /// The values that may be written, for people: `[1] 0..32000, [2] 0..100`. Empty if any will do.
    pub fn describe_values(&self) -> String {
        describe_by_index(&self.values)
    }

    /// The factory values, for people. Empty if they are not known.
    pub fn describe_default(&self) -> String {
        describe_by_index(&self.defaults)
    }

    /// The unit modes in which it is accepted, such as `3..5`, if not in all.
    pub fn describe_unit_modes(&self) -> Option<String> {
        self.enforced_modes.listed()
    }

    /// The restrictions on its use, a short phrase each.
    pub fn describe_rules(&self) -> Vec<String> {
        let phrase =
            |selection: &Selection, always: &str, sometimes: &dyn Fn(String) -> String| match selection {
                Selection::All => Some(always.to_owned()),
                _ => selection.listed().map(sometimes),
            };
        let narrower_writes = self.write_indices.filter(|_| self.write_indices != self.indices);
        let rules = [
            phrase(&self.read_only_at, "read-only", &|at| format!("read-only at [{at}]")),
            narrower_writes.map(|range| format!("writable at [{range}]")),
            self.float_at.listed().map(|at| format!("a float at [{at}]")),
            phrase(&self.motor_off_at, "motor must be off", &|at| format!("motor must be off for [{at}]")),
            phrase(&self.motor_on_in, "motor must be on", &|modes| format!("motor must be on in UM {modes}")),
            self.enforced_modes.listed().map(|modes| format!("only in UM {modes}")),
            self.useful_modes.listed().map(|modes| format!("has effect in UM {modes}")),
            self.needs_idle_program.then(|| "no program may be running".to_owned()),
            (!self.in_program).then(|| "not in programs".to_owned()),
            self.group.map(|_| "saved by SV".to_owned()),
        ];
        rules.into_iter().flatten().collect()
    }
}

/// Both ends are included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct IndexRange {
    pub low: i32,
    pub high: i32,
}

impl IndexRange {
    pub fn contains(self, index: i32) -> bool {
        (self.low..=self.high).contains(&index)
    }
}

impl fmt::Display for IndexRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.high {
            i32::MAX => write!(f, "{} or more", self.low),
            high if high == self.low => write!(f, "{high}"),
            high => write!(f, "{}..{high}", self.low),
        }
    }
}

/// The values that a command takes at some index.
#[derive(Debug)]
pub struct Values(Vec<ValueRange>);

impl Values {
    /// Round a value to the command's type first, as the drive does.
    pub fn contains(&self, value: f64) -> bool {
        self.0.iter().any(|range| range.contains(value))
    }

    /// It may be infinite.
    pub fn lowest(&self) -> f64 {
        self.0.iter().map(|range| range.low).fold(f64::INFINITY, f64::min)
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(ValueRange::to_string)).join(" or "))
    }
}

/// Both ends are included, and either may be infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
struct ValueRange {
    low: f64,
    high: f64,
}

impl ValueRange {
    fn contains(self, value: f64) -> bool {
        // The 32-bit float nearest to 1e20 is a little above it, and must count as 1e20.
        let is_an_end = |end: f64| end.abs() > f64::from(u32::MAX) && f64::from(end as f32) == value;
        (self.low..=self.high).contains(&value) || is_an_end(self.low) || is_an_end(self.high)
    }
}

impl fmt::Display for ValueRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, false) => write!(f, "{} or more", self.low),
            (false, true) => write!(f, "{} or less", self.high),
            _ if self.low == self.high => write!(f, "{}", self.low),
            _ if self.high > f64::from(u32::MAX) => write!(f, "{:e}..{:e}", self.low, self.high),
            _ => write!(f, "{}..{}", self.low, self.high),
        }
    }
}

/// The indices, or the unit modes, at which a rule holds.
#[derive(Debug)]
enum Selection {
    None,
    Listed(Vec<IndexRange>),
    All,
}

impl Selection {
    fn holds(&self, at: Option<i32>) -> bool {
        match self {
            Selection::None => false,
            Selection::Listed(ranges) => at.is_some_and(|at| ranges.iter().any(|range| range.contains(at))),
            Selection::All => true,
        }
    }

    fn starts_in(&self, range: IndexRange) -> bool {
        matches!(self, Selection::Listed(ranges) if ranges.iter().any(|own| range.contains(own.low)))
    }

    fn listed(&self) -> Option<String> {
        let Selection::Listed(ranges) = self else { return None };
        Some(ranges.iter().map(IndexRange::to_string).collect::<Vec<_>>().join(", "))
    }
}

fn describe_by_index(items: &[(Selection, impl fmt::Display)]) -> String {
    let describe = |(at, value): &(Selection, _)| match at.listed() {
        Some(indices) => format!("[{indices}] {value}"),
        None if items.len() > 1 => format!("others {value}"),
        None => format!("{value}"),
    };
    items.iter().map(describe).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests;
