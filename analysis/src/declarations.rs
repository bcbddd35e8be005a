//! What a file declares outside its procedures. It holds no positions, so most edits leave it as it is.

mod conflicts;
mod outline;

use std::sync::OnceLock;

use ninepin_syntax::elmo::{AUTO_ROUTINES, POWER_ON_NAMES};
use ninepin_syntax::{Language, TextRange, Vendor};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, StrExt};

pub(crate) use conflicts::Conflict;
pub(crate) use outline::{Entry, Outline, declared_type, for_each_parameter, labels_in};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    /// Elmo's 32-bit float, or Multi-Tech's real.
    Float,
    String,
    /// After an error; also what is only known at run time, as a scratch variable's type is.
    Unknown,
}

/// A place that declares a global name, counted in source order. A FORWARD and its definition are two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GlobalId(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub struct Global {
    /// Empty if the header is half typed.
    pub name: SmolStr,
    pub kind: GlobalKind,
    /// Its declaration has an error, so its uses are not held against it.
    pub is_doubtful: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum GlobalKind {
    Variable { ty: Type, length: Option<u32> },
    Procedure { signature: Signature, has_body: bool },
    Label,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub outputs: Vec<Parameter>,
    /// It takes any further arguments.
    pub variadic: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: SmolStr,
    pub ty: Type,
    pub by_reference: bool,
    pub optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub name: TextRange,
    pub whole: TextRange,
}

#[derive(Debug)]
pub struct Declarations {
    language: Language,
    globals: Vec<Global>,
    by_name: FxHashMap<SmolStr, GlobalId>,
    /// For each entry, the first of its procedure.
    firsts: Vec<GlobalId>,
    /// For the first entry of a procedure, the one with the body.
    definitions: Vec<Option<GlobalId>>,
    /// The labels inside Elmo's functions.
    local_labels: FxHashSet<SmolStr>,
    /// The parameters of each FORWARD that lacks its body.
    orphaned_parameters: FxHashSet<SmolStr>,
    sorted_names: OnceLock<Vec<(SmolStr, GlobalId)>>,
    /// Elmo's automatic routines, but for `AUTOEXEC`, which interrupts nothing.
    pub(crate) interrupting: Vec<GlobalId>,
    pub(crate) conflicts: Vec<Conflict>,
}

impl Declarations {
    pub(crate) fn new<'a>(language: Language, outlines: impl Iterator<Item = &'a Outline>) -> Declarations {
        let mut declarations = Declarations {
            language,
            globals: Vec::new(),
            by_name: FxHashMap::default(),
            firsts: Vec::new(),
            definitions: Vec::new(),
            local_labels: FxHashSet::default(),
            orphaned_parameters: FxHashSet::default(),
            sorted_names: OnceLock::new(),
            interrupting: Vec::new(),
            conflicts: Vec::new(),
        };
        for outline in outlines {
            outline.entries.iter().for_each(|entry| declarations.add(entry.global.clone()));
            declarations.local_labels.extend(outline.local_labels.iter().cloned());
        }
        declarations.check_procedures();
        if language.has_automatic_routines() {
            let names = AUTO_ROUTINES.iter().map(|(name, _)| *name).filter(|name| *name != "AUTOEXEC");
            declarations.interrupting = names.filter_map(|name| declarations.lookup(name)).collect();
        }
        declarations
    }

    /// The first entry of a name. References to the name carry this id.
    pub fn lookup(&self, name: &str) -> Option<GlobalId> {
        self.with_key(folded(self.language, name).as_deref().unwrap_or(name))
    }

    pub fn power_on_routine(&self) -> Option<GlobalId> {
        let mut named = POWER_ON_NAMES.iter().filter_map(|name| self.lookup(name));
        named.find(|id| {
            self.language.has_automatic_routines()
                && (self[*id].kind == GlobalKind::Label
                    || self.signature(*id).is_some_and(|signature| signature.parameters.is_empty()))
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = (GlobalId, &Global)> {
        self.globals.iter().enumerate().map(|(index, global)| (GlobalId(index as u32), global))
    }

    pub fn len(&self) -> usize {
        self.globals.len()
    }

    pub fn is_empty(&self) -> bool {
        self.globals.is_empty()
    }

    /// The entry that gives a procedure its body.
    pub fn definition(&self, id: GlobalId) -> Option<GlobalId> {
        self.definitions[self.first(id).0 as usize]
    }

    /// Multi-Tech's is that of the FORWARD, and Elmo's that of the definition, which names its arguments.
    pub fn signature(&self, id: GlobalId) -> Option<&Signature> {
        let entry = self.definition(id).filter(|_| !self.language.has_forward()).unwrap_or(self.first(id));
        match &self[entry].kind {
            GlobalKind::Procedure { signature, .. } => Some(signature),
            _ => None,
        }
    }

    pub(crate) fn first(&self, id: GlobalId) -> GlobalId {
        self.firsts[id.0 as usize]
    }

    pub(crate) fn has_local_label(&self, name: &str) -> bool {
        self.local_labels.contains(name)
    }

    /// The body that uses it is then most likely there, under a misspelt name.
    pub(crate) fn is_orphaned_parameter(&self, name: &str) -> bool {
        self.orphaned_parameters.contains(&key(self.language, name))
    }

    pub(crate) fn with_key(&self, key: &str) -> Option<GlobalId> {
        self.by_name.get(key).copied()
    }

    /// All the names of a small file; of a large one, those that sort near this. It bounds "did you mean".
    pub(crate) fn neighbours(&self, name: &str) -> impl Iterator<Item = GlobalId> {
        const REACH: usize = 150;
        let names = self.sorted_names.get_or_init(|| {
            let mut names: Vec<_> =
                self.by_name.iter().map(|(name, id)| (name.to_ascii_lowercase_smolstr(), *id)).collect();
            names.sort();
            names
        });
        let wanted = name.to_ascii_lowercase_smolstr();
        let middle = names.partition_point(|(other, _)| *other < wanted);
        let reach = if names.len() <= 2 * REACH { names.len() } else { REACH / 8 };
        names[middle.saturating_sub(reach)..names.len().min(middle + reach)].iter().map(|(_, id)| *id)
    }

    fn add(&mut self, global: Global) {
        let id = GlobalId(self.globals.len() as u32);
        let has_body = matches!(global.kind, GlobalKind::Procedure { has_body: true, .. });
        let first = match global.name.is_empty() {
            true => id,
            false => *self.by_name.entry(key(self.language, &global.name)).or_insert(id),
        };
        self.globals.push(global);
        self.definitions.push(None);
        let first = if first == id || self.joins(first, id) { first } else { id };
        self.firsts.push(first);
        if has_body {
            self.definitions[first.0 as usize] = Some(id);
        }
    }
}

impl std::ops::Index<GlobalId> for Declarations {
    type Output = Global;

    fn index(&self, id: GlobalId) -> &Global {
        &self.globals[id.0 as usize]
    }
}

impl Global {
    /// A procedure or a label.
    pub fn is_routine(&self) -> bool {
        !matches!(self.kind, GlobalKind::Variable { .. })
    }
}

impl Signature {
    /// As a header would declare it, without its keyword.
    pub fn describe(&self, name: &str, language: Language) -> String {
        let list = |parameters: &[Parameter]| -> Vec<String> {
            parameters.iter().map(|each| each.describe(language)).collect()
        };
        let (mut inputs, outputs) = (list(&self.parameters), list(&self.outputs).join(", "));
        inputs.extend(self.variadic.then(|| "…".to_owned()));
        if language.has_named_outputs() {
            let call = format!("{name}({})", inputs.join(", "));
            return match self.outputs.len() {
                0 => call,
                1 if self.outputs[0].name.is_empty() && self.outputs[0].ty == Type::Unknown => call,
                1 => format!("{outputs} = {call}"),
                _ => format!("[{outputs}] = {call}"),
            };
        }
        let inputs = if inputs.is_empty() { String::new() } else { format!("({})", inputs.join("; ")) };
        if outputs.is_empty() { format!("{name}{inputs}") } else { format!("{name}{inputs} : {outputs}") }
    }
}

impl Parameter {
    /// `VAR STRING text`, or `[INTEGER seconds]` if it is optional.
    pub fn describe(&self, language: Language) -> String {
        let ty = match (self.ty, language.vendor()) {
            (Type::Int, Vendor::MultiTech) => "INTEGER",
            (Type::Int, Vendor::Elmo) => "int",
            (Type::Float, _) => "float",
            (Type::String, _) => "STRING",
            (Type::Unknown, _) => "",
        };
        let words = [if self.by_reference { "VAR" } else { "" }, ty, &self.name];
        let text = words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        if self.optional { format!("[{text}]") } else { text }
    }
}

/// What names are compared by. Multi-Tech's ignore case.
pub(crate) fn key(language: Language, name: &str) -> SmolStr {
    folded(language, name).unwrap_or_else(|| name.into())
}

/// The key, where it is not the name itself. A lookup is thus spared a copy.
pub(crate) fn folded(language: Language, name: &str) -> Option<SmolStr> {
    let has_capitals = || name.bytes().any(|byte| byte.is_ascii_uppercase());
    (language.ignores_case() && has_capitals()).then(|| name.to_ascii_lowercase_smolstr())
}
