//! `read-before-write`: a router script's local is read where no path has given it a value. Elmo's
//! manuals say that its variables start at 0, and Multi-Tech's do not.

use ninepin_syntax::{Code, Diagnostic, TextRange};

use super::context::Context;
use super::graph::{Graph, Node};
use super::solver::{Solver, State};
use crate::hir::{ExpressionId, LocalId, LocalRole, Place, Type};

pub fn check(context: &Context, graph: &Graph, diagnostics: &mut Vec<Diagnostic>) {
    let body = context.body;
    if context.file.language.zeroes_variables()
        || body.locals.iter().all(|local| local.role != LocalRole::Variable)
    {
        return;
    }
    let mut ever_written = vec![false; body.locals.len()];
    let reads = locals_in_expressions(context);
    let uses =
        Vec::from_iter(graph.nodes.iter().map(|node| Uses::of(context, node, &reads, &mut ever_written)));
    let mut solver = Solver::new(graph.nodes.len(), graph.entry, Paths { unstopped: u128::MAX, written: 0 });
    while let Some((id, before)) = solver.pending() {
        let uses = &uses[id as usize];
        let unstopped = before.unstopped & !before.unwritten_reads(uses);
        let written = before.written | (unstopped & (uses.passes | uses.assigns));
        graph.nodes[id as usize]
            .successors()
            .for_each(|next| solver.reach(next, &Paths { unstopped, written }));
    }
    let is_variable = |local: &LocalId| body[*local].role == LocalRole::Variable;
    let variables: u128 = (0..body.locals.len() as u32).map(LocalId).filter(is_variable).map(bit).sum();
    let mut first_reads: Vec<Option<TextRange>> = vec![None; body.locals.len()];
    for ((node, uses), paths) in graph.nodes.iter().zip(&uses).zip(solver.finish()) {
        let Some(unwritten) = paths.map(|paths| paths.unwritten_reads(uses)) else { continue };
        if unwritten & variables == 0 && body.locals.len() <= u128::BITS as usize {
            continue;
        }
        node.step.walk(context, |id| {
            let Some(Place::Local(local)) = context.place(id) else { return };
            let is_unwritten = match bit(*local) {
                0 => !ever_written[local.0 as usize],
                bit => unwritten & bit != 0,
            };
            let first = &mut first_reads[local.0 as usize];
            if is_unwritten && first.is_none_or(|first| body[id].range.start() < first.start()) {
                *first = Some(body[id].range);
            }
        });
    }
    for (local, read) in std::iter::zip(&body.locals, first_reads) {
        let Some(read) = read.filter(|_| local.role == LocalRole::Variable) else { continue };
        let start = if local.ty == Type::String { "\"\"" } else { "0" };
        diagnostics.push(
            Diagnostic::new(
                Code::ReadBeforeWrite,
                read,
                format!("`{}` is read before it is given a value", local.name),
            )
            .with_label(local.range, "declared here")
            .with_help(format!(
                "assign it first: it is {start} in a simulation, but a router may start it as anything"
            )),
        );
    }
}

/// A bit for each of the first 128 locals. Any later one counts as written everywhere if it is written
/// anywhere.
#[derive(Clone, Copy, PartialEq)]
struct Paths {
    /// Some path comes here without a faulty read of it. Stopping at such a read keeps a loop's
    /// `sum = sum + 1` from vouching for itself.
    unstopped: u128,
    /// Such a path has written it.
    written: u128,
}

impl Paths {
    fn unwritten_reads(self, uses: &Uses) -> u128 {
        uses.reads & self.unstopped & !(self.written | uses.passes)
    }
}

impl State for Paths {
    fn merge(&mut self, other: &Paths) -> bool {
        let before = *self;
        self.unstopped |= other.unstopped;
        self.written |= other.written;
        *self != before
    }
}

/// What one step does with the locals.
#[derive(Default)]
struct Uses {
    reads: u128,
    /// To VAR parameters.
    passes: u128,
    assigns: u128,
}

impl Uses {
    fn of(context: &Context, node: &Node, reads: &[u128], ever_written: &mut [bool]) -> Uses {
        let mut written = |place: &Place| match place {
            Place::Local(local) => {
                ever_written[local.0 as usize] = true;
                bit(*local)
            }
            _ => 0,
        };
        let mut uses = Uses::default();
        node.step.for_each_operand(context, |operand| uses.reads |= reads[operand.0 as usize]);
        node.walk_notable(context, |id| {
            context.for_each_var_argument(id, |place| uses.passes |= written(place))
        });
        node.step
            .targets()
            .iter()
            .filter_map(|target| context.place(*target))
            .for_each(|place| uses.assigns |= written(place));
        uses
    }
}

/// For each expression, the locals that it names. Its parts come before it.
fn locals_in_expressions(context: &Context) -> Vec<u128> {
    let mut named: Vec<u128> = Vec::with_capacity(context.body.expressions.len());
    for id in (0..context.body.expressions.len() as u32).map(ExpressionId) {
        let mut locals = if let Some(Place::Local(local)) = context.place(id) { bit(*local) } else { 0 };
        context.for_each_part(id, |part| locals |= named[part.0 as usize]);
        named.push(locals);
    }
    named
}

fn bit(local: LocalId) -> u128 {
    1u128.checked_shl(local.0).unwrap_or(0)
}
