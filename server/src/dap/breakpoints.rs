//! The breakpoints that the user wants. They can come before a launch, and they outlive a restart.

use std::path::{Path, PathBuf};

use ninepin_simulator::debug::{Breakpoint, BreakpointId, Breakpoints, Location, Placement};
use serde::Deserialize;

use super::client::{Client, InitializeArguments, Request, Response, path_of};
use super::launch::Launched;
use super::protocol::{self, Body, Event, Filter};
use crate::files::identity;
use crate::{sources, terminal};

#[derive(Default)]
pub struct RequestedBreakpoints {
    all: Vec<Placed>,
    last_id: BreakpointId,
    /// `None` until the client chooses.
    filters: Option<Vec<String>>,
}

struct Placed {
    group: Group,
    breakpoint: Breakpoint,
    /// As the client last heard it.
    placement: Placement,
}

/// Each request replaces one group.
#[derive(Clone, PartialEq)]
enum Group {
    Lines(PathBuf),
    Functions,
    Data,
}

/// The arguments of all three requests that set breakpoints.
#[derive(Deserialize)]
struct SetArguments {
    source: Option<Source>,
    breakpoints: Option<Vec<Requested>>,
    /// What older clients send instead.
    lines: Option<Vec<u32>>,
}

#[derive(Deserialize)]
struct Source {
    path: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Requested {
    line: u32,
    name: String,
    data_id: String,
    condition: Option<String>,
    hit_condition: Option<String>,
    log_message: Option<String>,
}

#[derive(Deserialize)]
pub struct FilterArguments {
    filters: Vec<String>,
}

const ERROR_FILTER: &str = "error";
const STUCK_FILTER: &str = "stuck";
const MOST_IN_A_GROUP: usize = 10_000;

pub const FILTERS: [Filter; 2] = [
    Filter { filter: ERROR_FILTER, label: "Run-time errors", default: true },
    Filter { filter: STUCK_FILTER, label: "Waits that cannot end", default: true },
];

impl RequestedBreakpoints {
    pub fn set_filters(&mut self, arguments: FilterArguments, launched: Option<&mut Launched>) {
        self.filters = Some(arguments.filters);
        launched.into_iter().for_each(|launched| self.apply_filters(launched));
    }

    /// Sets them all in a new run, and tells the client of those that have moved.
    pub fn reapply(&mut self, launched: &mut Launched, client: &mut Client) {
        self.apply_filters(launched);
        let before: Vec<Placement> = self.all.iter().map(|each| each.placement.clone()).collect();
        self.apply(launched);
        for (each, _) in self.all.iter().zip(before).filter(|(each, before)| each.placement != *before) {
            let breakpoint = each.describe(&client.options);
            client.event_after_response(Event::Breakpoint { reason: "changed", breakpoint });
        }
    }

    /// The `reason` of a stop at these.
    pub fn reason_for(&self, ids: &[BreakpointId]) -> &'static str {
        match self.all.iter().find(|each| ids.contains(&each.breakpoint.id)).map(|each| &each.group) {
            Some(Group::Functions) => "function breakpoint",
            Some(Group::Data) => "data breakpoint",
            _ => "breakpoint",
        }
    }

    pub fn set(&mut self, request: &Request, launched: Option<&mut Launched>, client: &Client) -> Response {
        let (arguments, options) = (request.arguments::<SetArguments>()?, &client.options);
        let group = match (request.command.as_str(), arguments.source.and_then(|source| source.path)) {
            ("setFunctionBreakpoints", _) => Group::Functions,
            ("setDataBreakpoints", _) => Group::Data,
            (_, path) => Group::Lines(identity(&path_of(&path.ok_or("a breakpoint needs its file's path")?))),
        };
        let at_line = |line| Requested { line, ..Requested::default() };
        let bare = || arguments.lines.into_iter().flatten().map(at_line).collect();
        let mut old: Vec<Breakpoint> =
            self.all.extract_if(.., |each| each.group == group).map(|each| each.breakpoint).collect();
        let first = self.all.len();
        for wanted in arguments.breakpoints.unwrap_or_else(bare).into_iter().take(MOST_IN_A_GROUP) {
            let given = |text: &Option<String>| text.clone().filter(|text| !text.trim().is_empty());
            let mut breakpoint = Breakpoint {
                id: 0,
                location: match group {
                    Group::Lines(_) => Location::Line(options.our_line(wanted.line)),
                    Group::Functions => Location::Routine(wanted.name),
                    Group::Data => Location::Data(wanted.data_id),
                },
                condition: given(&wanted.condition),
                hit_condition: given(&wanted.hit_condition),
                log_message: given(&wanted.log_message),
            };
            // One that is sent again keeps its id, and with that its count of hits.
            let same = old.iter().position(|old| old.location == breakpoint.location);
            self.last_id += 1;
            breakpoint.id = same.map_or(self.last_id, |index| old.swap_remove(index).id);
            let placement = Err("no script is launched".to_owned());
            self.all.push(Placed { group: group.clone(), breakpoint, placement });
        }
        match (launched, &group) {
            (Some(launched), _) => self.apply(launched),
            (None, Group::Lines(path)) => verify_on_disk(&mut self.all[first..], path),
            (None, _) => {}
        }
        let breakpoints = self.all[first..].iter().map(|each| each.describe(options)).collect();
        Ok(Body::Breakpoints { breakpoints })
    }

    fn apply(&mut self, launched: &mut Launched) {
        let script = Group::Lines(identity(&launched.run.script));
        let is_off = launched.arguments.no_debug == Some(true);
        let applies =
            |each: &&mut Placed| !is_off && (each.group == script || !matches!(each.group, Group::Lines(_)));
        let (ours, others): (Vec<&mut Placed>, Vec<&mut Placed>) = self.all.iter_mut().partition(applies);
        place(ours, |breakpoints| launched.debugger.set_breakpoints(breakpoints));
        others
            .into_iter()
            .for_each(|each| each.placement = Err("this file is not being debugged".to_owned()));
    }

    fn apply_filters(&self, launched: &mut Launched) {
        let is_off = launched.arguments.no_debug == Some(true);
        let is_on = |name: &str| {
            !is_off && self.filters.as_ref().is_none_or(|filters| filters.iter().any(|filter| filter == name))
        };
        launched.debugger.stops_on_error = is_on(ERROR_FILTER);
        launched.debugger.stops_when_stuck = is_on(STUCK_FILTER);
    }
}

impl Placed {
    fn describe(&self, options: &InitializeArguments) -> protocol::Breakpoint {
        let line = self.placement.clone().unwrap_or_default().map(|line| options.line(line));
        let message = self.placement.as_ref().err().map(|why| terminal::safe(why).into_owned());
        protocol::Breakpoint { id: self.breakpoint.id, verified: message.is_none(), line, message }
    }
}

/// Before a launch, the file on disk tells where they will be.
fn verify_on_disk(requested: &mut [Placed], path: &Path) {
    let analysis = sources::open(path, &Default::default(), None).ok().filter(|_| !requested.is_empty());
    if let Some(mut breakpoints) = analysis.as_ref().and_then(Breakpoints::for_script) {
        place(requested.iter_mut().collect(), |wanted| breakpoints.replace(wanted, 0));
    }
}

fn place(requested: Vec<&mut Placed>, find: impl FnOnce(&[Breakpoint]) -> Vec<Placement>) {
    let placements = find(&Vec::from_iter(requested.iter().map(|each| each.breakpoint.clone())));
    requested.into_iter().zip(placements).for_each(|(each, placement)| each.placement = placement);
}
