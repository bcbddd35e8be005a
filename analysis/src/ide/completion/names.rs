//! The names that are in scope at the cursor.

use ninepin_syntax::elmo::AUTO_ROUTINES;
use rustc_hash::FxHashSet;

use super::{Completion, List};
use crate::builtins::{Builtin, Standing};
use crate::declarations::{Global, GlobalId, GlobalKind};
use crate::elmo::commands::{self, Kind};
use crate::hir::Type;
use crate::ide::names::{describe_global, describe_label, describe_local, describe_signature, named_globals};
use crate::ide::{NameKind, hover};
use crate::references::Symbol;

impl List<'_> {
    /// Everything that can start a statement, or with `needs_value` an expression.
    pub(super) fn names(&mut self, needs_value: bool) {
        let (declarations, language) = (self.analysis.declarations(), self.analysis.language());
        self.variables(Type::Unknown);
        // A procedure is known from its first entry on, in Multi-Tech; Elmo may call one further down.
        let own_entry =
            self.scope.as_ref().map(|scope| declarations.definition(scope.owner).unwrap_or(scope.owner));
        self.globals(|id, global| match &global.kind {
            GlobalKind::Procedure { signature, .. } => {
                let is_known = !language.has_forward() || own_entry.is_none_or(|own| id.0 <= own.0);
                is_known && !(needs_value && signature.outputs.is_empty())
            }
            GlobalKind::Label => !needs_value && !AUTO_ROUTINES.iter().any(|(name, _)| *name == global.name),
            GlobalKind::Variable { .. } => false,
        });
        self.macros();
        self.builtins(needs_value);
        if language.has_drive() {
            self.commands(needs_value);
        }
    }

    /// `Type::Unknown` takes any.
    pub(super) fn variables(&mut self, wanted: Type) {
        let (analysis, cursor) = (self.analysis, self.word.start());
        let fits = |ty: Type| wanted == Type::Unknown || ty == wanted;
        let scope = self.scope.clone();
        let locals = scope.iter().flat_map(|scope| &scope.locals);
        for local in locals.clone().filter(|local| fits(local.ty) && !local.name.is_empty()) {
            let detail = describe_local(local, &self.case);
            self.add_name(&local.name, NameKind::of_local(local), Some(detail));
        }
        let hidden: FxHashSet<GlobalId> =
            locals.filter_map(|local| analysis.declarations().lookup(&local.name)).collect();
        self.globals(|id, global| {
            let is_visible = || match &scope {
                Some(scope) if analysis.language().imports_globals() => scope.imports.contains(&id),
                _ => !hidden.contains(&id) && analysis.site(id).name.end() < cursor,
            };
            matches!(global.kind, GlobalKind::Variable { ty, .. } if fits(ty)) && is_visible()
        });
        if analysis.language().is_command_line() {
            self.scratch_variables();
        }
    }

    pub(super) fn labels(&mut self, has_mark: bool) {
        let language = self.analysis.language();
        match self.scope.clone() {
            None => self.globals(|_, global| global.kind == GlobalKind::Label),
            Some(scope) => {
                for label in scope.labels.iter().filter(|label| !label.name.is_empty()) {
                    let detail = describe_label(&label.name, language);
                    self.add_name(&label.name, NameKind::Label, Some(detail));
                }
            }
        }
        if language.has_global_labels() && !has_mark {
            self.items.iter_mut().for_each(|item| item.text = Some(format!("##{}", item.label)));
        }
    }

    pub(super) fn reset_targets(&mut self) {
        self.globals(|_, global| match &global.kind {
            GlobalKind::Procedure { signature, .. } => signature.parameters.is_empty(),
            kind => *kind == GlobalKind::Label,
        });
    }

    pub(super) fn globals_to_import(&mut self, wanted: Type) {
        let imported = self.scope.as_ref().map(|scope| scope.imports.clone()).unwrap_or_default();
        let typed = self.analysis.declarations().lookup(&self.analysis.text()[self.word]);
        self.globals(|id, global| {
            matches!(global.kind, GlobalKind::Variable { ty, .. } if ty == wanted)
                && (!imported.contains(&id) || Some(id) == typed)
        });
    }

    /// Those that are declared and have no body yet, and the automatic routines that are still free.
    pub(super) fn procedures_to_define(&mut self) {
        let declarations = self.analysis.declarations();
        self.globals(|id, _| declarations.signature(id).is_some() && declarations.definition(id).is_none());
        self.automatic_routines();
    }

    pub(super) fn automatic_routines(&mut self) {
        let declarations = self.analysis.declarations();
        if self.analysis.language().has_automatic_routines() {
            for (name, _) in AUTO_ROUTINES.iter().filter(|(name, _)| declarations.lookup(name).is_none()) {
                self.add_name(name, NameKind::Label, Some("automatic routine".to_owned()));
            }
        }
    }

    pub(super) fn macros(&mut self) {
        for (name, body) in self.analysis.macros_at(self.word.start()) {
            self.add_name(&name, NameKind::Macro, Some(format!("#define {name} {body}")));
        }
    }

    fn globals(&mut self, is_wanted: impl Fn(GlobalId, &Global) -> bool) {
        let analysis = self.analysis;
        for (id, global) in named_globals(analysis) {
            if is_wanted(id, global) {
                let detail = describe_global(analysis, id, &self.case);
                self.add_name(&global.name, NameKind::of_global(global), Some(detail));
            }
        }
    }

    fn scratch_variables(&mut self) {
        let analysis = self.analysis;
        let cursor = self.word.start();
        for reference in analysis.references().filter(|reference| reference.range.end() < cursor) {
            if let Symbol::Scratch(name) = reference.symbol {
                self.add_name(&name, NameKind::Variable, None);
            }
        }
    }

    fn builtins(&mut self, needs_value: bool) {
        let (language, options) = (self.analysis.language(), self.analysis.options());
        for builtin in options.builtins.iter().filter(|_| language.has_configured_builtins()) {
            let detail = builtin
                .signature
                .as_ref()
                .map(|signature| describe_signature(&builtin.name, signature, &self.case));
            self.add_name(&builtin.name, NameKind::Builtin, detail);
        }
        for builtin in Builtin::all(language) {
            let exists = match builtin.standing {
                Standing::Simpliq => options.dialect.has_extensions(),
                Standing::SimpliqPrograms => options.dialect.has_extensions() && !language.is_command_line(),
                Standing::Confirmed | Standing::NameOnly | Standing::Ours => true,
            };
            if exists && !(needs_value && builtin.signature.outputs.is_empty()) {
                let name = if language.ignores_case() {
                    self.case.apply(builtin.name)
                } else {
                    builtin.name.to_owned()
                };
                let detail = describe_signature(builtin.name, &builtin.signature, &self.case);
                let item = self.add_name(&name, NameKind::Builtin, Some(detail));
                hover::document_builtin(&mut item.documentation, builtin);
            }
        }
    }

    fn commands(&mut self, needs_value: bool) {
        let is_program = !self.analysis.language().is_command_line();
        for command in commands::of(self.analysis.options().dialect) {
            let is_usable = command.in_program || !is_program;
            if is_usable && !(needs_value && command.kind == Kind::Action) {
                self.items.push(Completion::of_command(command));
            }
        }
    }

    /// Nearer names were added first, and hide later ones.
    pub(super) fn drop_hidden(&mut self) {
        let ignores_case = self.analysis.language().ignores_case();
        let mut seen = FxHashSet::default();
        self.items.retain(|item| {
            seen.insert(if ignores_case { item.label.to_ascii_lowercase() } else { item.label.clone() })
        });
    }
}
