//! A simulated Hayes modem, or a plain cable. It is told what the script and the far end do.

mod at_commands;

use std::sync::Arc;

use self::at_commands::{OnDtrDrop, Outcome, Settings};
use crate::scenario::{ChoiceId, Dial, Time};
use crate::secrets::DIALLING;
use crate::{Event, EventKind, MILLISECOND, Micros, SECOND, text};

/// How the modem is connected, and what its dials meet.
pub struct Setup {
    pub direct: bool,
    /// Without any, `ATA` always finds someone on the line.
    pub has_callers: bool,
    /// The last repeats.
    pub dials: Arc<[Dial]>,
    pub dial_time: Option<Time>,
}

/// What reaches the far end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outgoing {
    Connected,
    Byte(u8),
    HungUp,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Modem {
    /// The time that it has been brought up to.
    pub now: Micros,
    direct: bool,
    dtr_is_up: bool,
    /// The far end has dropped the carrier signal, though text still passes.
    is_carrier_withheld: bool,
    state: State,
    settings: Settings,
    command: Vec<u8>,
    last_command: Vec<u8>,
    escape: Escape,
    has_callers: bool,
    caller: Option<Caller>,
    dials: Arc<[Dial]>,
    dial_time: Time,
    /// How many of `dials` are used up.
    dials_made: usize,
    pub outgoing: Vec<Outgoing>,
    /// What the far end sent while the script was talking to the modem.
    held: Vec<u8>,
    pub arrived: Vec<u8>,
    pub events: Vec<Event>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    OnHook,
    /// Or answering.
    Dialling(Attempt),
    Online,
    /// The call is up, and the modem takes commands.
    Escaped,
}

/// A dial or an answer that is under way.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Attempt {
    since: Micros,
    /// How long its result takes. `None` if nobody is there.
    time: Option<Time>,
    /// When `S7` ends it.
    deadline: Option<Micros>,
    /// Whether its entry of `dials` is used up even if it ends early. A plain result is kept for the next dial.
    uses_entry: bool,
    has_lost_text: bool,
}

/// A call that is ringing.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Caller {
    since: Micros,
    rung: u8,
    rings: u8,
}

/// The watch for `+++` between two silences.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Escape {
    count: u8,
    followed_silence: bool,
    last_sent: Micros,
}

const DEFAULT_DIAL_RESULT: &[u8] = b"CONNECT 33600";
const DEFAULT_DIAL_TIME: Time = Time::from_micros(SECOND / 2);
const RING_PERIOD: Micros = 6 * SECOND;
/// A character aborts a dial, but not so soon that the LF of a CRLF would.
const DIAL_GRACE: Micros = 125 * MILLISECOND;
const LONGEST_COMMAND: usize = 255;

impl Attempt {
    fn result_comes(&self) -> Option<Micros> {
        self.time.map(|time| self.since.saturating_add(time.0))
    }
}

impl Modem {
    pub fn new(Setup { direct, has_callers, dials, dial_time }: Setup) -> Modem {
        Modem {
            now: 0,
            direct,
            dtr_is_up: true,
            is_carrier_withheld: false,
            state: if direct { State::Online } else { State::OnHook },
            settings: Settings::default(),
            command: Vec::new(),
            last_command: Vec::new(),
            escape: Escape::default(),
            has_callers,
            caller: None,
            dials,
            dial_time: dial_time.unwrap_or(DEFAULT_DIAL_TIME),
            dials_made: 0,
            outgoing: Vec::from_iter(direct.then_some(Outgoing::Connected)),
            held: Vec::new(),
            arrived: Vec::new(),
            events: Vec::new(),
        }
    }

    pub fn carrier(&self) -> bool {
        self.is_connected() && !self.is_carrier_withheld
    }

    /// For a far end that plays the modem too.
    pub fn show_carrier(&mut self, is_up: bool) {
        self.is_carrier_withheld = !is_up;
        self.log(if is_up { "carrier up" } else { "carrier down" });
    }

    fn is_connected(&self) -> bool {
        matches!(self.state, State::Online | State::Escaped)
    }

    pub fn has_never_dialled(&self) -> bool {
        !self.direct && !self.has_callers && self.dials_made == 0
    }

    /// Whether a dial has begun for which the list has no entry of its own.
    pub fn has_outrun_its_dials(&self) -> bool {
        self.dials_made + usize::from(matches!(self.state, State::Dialling(_))) > self.dials.len()
    }

    pub fn add_dial(&mut self, dial: &Dial) {
        self.dials = self.dials.iter().chain([dial]).cloned().collect();
    }

    /// When the dial whose time is this choice began.
    pub(crate) fn waits_since(&self, choice: ChoiceId) -> Option<Micros> {
        let State::Dialling(attempt) = self.state else { return None };
        attempt.time.filter(|time| time.is(choice)).map(|_| attempt.since)
    }

    pub(crate) fn settle(&mut self, choice: ChoiceId, value: Micros) {
        let settle = |time: &mut Time| time.settle(choice, value);
        settle(&mut self.dial_time);
        if let State::Dialling(attempt) = &mut self.state {
            attempt.time.iter_mut().for_each(settle);
        }
        if self.dials.iter().any(|dial| dial.after_ms.is_some_and(|time| time.is(choice))) {
            Arc::make_mut(&mut self.dials).iter_mut().flat_map(|dial| &mut dial.after_ms).for_each(settle);
        }
    }

    /// When to call `end_dial`.
    pub fn dial_ends(&self) -> Option<Micros> {
        let State::Dialling(attempt) = self.state else { return None };
        attempt.result_comes().into_iter().chain(attempt.deadline).min()
    }

    /// When to call `ring`.
    pub fn next_ring(&self) -> Option<Micros> {
        self.caller.map(|caller| caller.since + Micros::from(caller.rung) * RING_PERIOD)
    }

    /// When to call `leave_data_mode`.
    pub fn guard_time_ends(&self) -> Option<Micros> {
        (self.state == State::Online && self.escape.count == 3)
            .then(|| self.escape.last_sent.saturating_add(self.settings.guard_time()))
    }

    pub fn take_byte(&mut self, byte: u8, starts_write: bool) {
        match self.state {
            State::Online => {
                self.watch_for_escape(byte, starts_write);
                self.outgoing.push(Outgoing::Byte(byte));
            }
            State::Dialling(attempt) if self.now - attempt.since >= DIAL_GRACE => {
                self.hang_up();
                self.log("the dial is aborted by a character from the script");
                self.report(b"NO CARRIER");
            }
            State::Dialling(attempt) if !attempt.has_lost_text && byte.is_ascii_graphic() => {
                self.state = State::Dialling(Attempt { has_lost_text: true, ..attempt });
                self.note("text sent during a dial is lost, and may abort it; wait for CONNECT first");
            }
            State::Dialling(_) => {}
            State::OnHook if self.direct => {}
            State::OnHook | State::Escaped => self.take_command_byte(byte),
        }
    }

    fn watch_for_escape(&mut self, byte: u8, starts_write: bool) {
        let followed_silence = self.now - self.escape.last_sent >= self.settings.guard_time();
        let count = match self.escape.count {
            _ if self.direct || !self.settings.is_escape_character(byte) => 0,
            count @ 1..=2 if !followed_silence => count + 1,
            _ => {
                self.escape.followed_silence = followed_silence;
                u8::from(starts_write)
            }
        };
        self.escape = Escape { count, last_sent: self.now, ..self.escape };
    }

    pub fn leave_data_mode(&mut self) {
        if !self.escape.followed_silence {
            self.note(
                "+++ was accepted with no pause before it; most modems need a second's silence on both sides",
            );
        }
        self.take_commands();
    }

    fn take_commands(&mut self) {
        self.state = State::Escaped;
        self.log("the modem takes commands, with the call still up");
        self.report(b"OK");
    }

    fn take_command_byte(&mut self, byte: u8) {
        if self.settings.echo {
            self.arrived.push(byte);
        }
        // All before the "AT" is ignored.
        match (self.command.as_slice(), byte.to_ascii_uppercase()) {
            (b"A", b'T') => self.command.push(b'T'),
            (b"A", b'/') => self.run_last_command(),
            (b"" | b"A", b'A') => self.command = vec![b'A'],
            (b"" | b"A", _) => self.command.clear(),
            (_, b'\r') => {
                self.last_command = self.command.split_off(2);
                self.run_last_command();
            }
            (typed, b'\x08') => self.command.truncate((typed.len() - 1).max(2)),
            (typed, other) if other > b' ' && typed.len() <= LONGEST_COMMAND => self.command.push(other),
            _ => {}
        }
    }

    fn run_last_command(&mut self) {
        self.command.clear();
        if self.last_command.len() + 2 > LONGEST_COMMAND {
            return self.report(b"ERROR");
        }
        let effects = self.settings.run(&self.last_command);
        for line in effects.information {
            self.settings.write_information(&line, &mut self.arrived);
        }
        if effects.hangs_up {
            self.hang_up();
        }
        match (effects.outcome, self.state) {
            (Outcome::Ok, _) => self.report(b"OK"),
            (Outcome::Error, _) | (Outcome::Dial(_) | Outcome::Answer, State::Escaped) => {
                self.report(b"ERROR")
            }
            (Outcome::Dial(number), _) => {
                self.end_ringing("the incoming call is lost, as the modem dials");
                self.log(format!("{DIALLING}{}", text::decode(&number)).trim_end());
                self.begin_attempt();
            }
            (Outcome::Answer, _) => self.answer(),
            (Outcome::GoOnline, State::Escaped) => {
                self.go_online(b"CONNECT");
                self.arrived.append(&mut self.held);
            }
            (Outcome::GoOnline, _) => self.report(b"NO CARRIER"),
        }
    }

    /// False if the line is in use, so that the caller finds it busy.
    pub fn take_call(&mut self, rings: u8) -> bool {
        if self.direct || self.state != State::OnHook || self.caller.is_some() {
            self.log("a caller finds the line busy");
            return false;
        }
        self.caller = Some(Caller { since: self.now, rung: 0, rings });
        self.log("a call comes in");
        self.ring();
        true
    }

    pub fn ring(&mut self) {
        let Some(caller) = self.caller.as_mut().filter(|caller| caller.rung < caller.rings) else {
            return self.end_ringing("the caller gives up");
        };
        caller.rung += 1;
        self.settings.set_ring_count(caller.rung);
        self.report(b"RING");
        if self.settings.answers_by_itself(self.dtr_is_up) {
            self.answer();
        }
    }

    fn end_ringing(&mut self, why: &str) {
        if self.caller.take().is_some() {
            self.settings.set_ring_count(0);
            self.log(why);
        }
    }

    fn answer(&mut self) {
        if self.has_callers && self.caller.is_none() {
            self.log("answering, with no call ringing");
            return self.go_off_hook(None, false, self.settings.wait_for_carrier());
        }
        self.caller = None;
        self.settings.set_ring_count(0);
        self.log("answering");
        self.begin_attempt();
    }

    fn next_dial(&self) -> Option<&Dial> {
        self.dials.get(self.dials_made).or(self.dials.last())
    }

    fn begin_attempt(&mut self) {
        let limit = self.settings.wait_for_carrier();
        match self.next_dial() {
            Some(Dial { result, .. }) if result.0.is_empty() => self.go_off_hook(None, true, limit),
            Some(&Dial { after_ms: time @ Some(_), .. }) => self.go_off_hook(time, true, limit),
            // The factory's `S7` is our guess, and must not overrule a scenario's time for all its dials.
            _ => {
                self.go_off_hook(Some(self.dial_time), false, limit.filter(|_| self.settings.has_own_wait()))
            }
        }
    }

    fn go_off_hook(&mut self, time: Option<Time>, uses_entry: bool, limit: Option<Micros>) {
        let (since, deadline) = (self.now, limit.map(|limit| self.now + limit));
        self.state = State::Dialling(Attempt { since, time, deadline, uses_entry, has_lost_text: false });
    }

    pub fn end_dial(&mut self) {
        let State::Dialling(attempt) = self.state else { return };
        if attempt.result_comes().is_none_or(|at| at > self.now) {
            self.dials_made += usize::from(attempt.uses_entry || attempt.time.is_some());
            self.state = State::OnHook;
            self.log("no carrier came in the time that S7 allows");
            return self.report(b"NO CARRIER");
        }
        let result = self.next_dial().map_or(DEFAULT_DIAL_RESULT, |dial| &dial.result.0);
        let result = &self.settings.as_detected(result).to_vec();
        self.dials_made += 1;
        if !at_commands::is_connection(result) {
            self.state = State::OnHook;
            return self.report(result);
        }
        self.log("carrier up");
        self.go_online(result);
        self.outgoing.push(Outgoing::Connected);
    }

    fn go_online(&mut self, result: &[u8]) {
        self.report(result);
        self.state = State::Online;
        self.escape = Escape { last_sent: self.now, ..Escape::default() };
    }

    pub fn take_from_far_end(&mut self, bytes: &[u8], hangs_up: bool) {
        if self.state == State::Escaped { &mut self.held } else { &mut self.arrived }.extend(bytes);
        if hangs_up {
            self.lose_carrier("carrier down: the far end hung up");
        }
    }

    pub fn take_noise(&mut self, bytes: &[u8]) {
        self.log("noise");
        self.arrived.extend(bytes);
    }

    pub fn cut_carrier(&mut self) {
        if !self.is_connected() {
            return self.note("the scenario cuts the carrier now, but no call is up");
        }
        self.outgoing.push(Outgoing::HungUp);
        self.lose_carrier("carrier down: cut by the scenario");
    }

    fn lose_carrier(&mut self, why: &str) {
        self.end_call(why);
        if !self.direct {
            self.report(b"NO CARRIER");
        }
    }

    pub fn hang_up(&mut self) {
        if let State::Dialling(attempt) = self.state {
            self.dials_made += usize::from(attempt.uses_entry);
        }
        if self.is_connected() {
            self.outgoing.push(Outgoing::HungUp);
            self.end_call("carrier down");
        }
        self.state = State::OnHook;
    }

    pub fn set_dtr(&mut self, is_up: bool) {
        match (std::mem::replace(&mut self.dtr_is_up, is_up), is_up) {
            (was_up, false) => match self.settings.on_dtr_drop {
                OnDtrDrop::TakeCommands if was_up && self.state == State::Online => self.take_commands(),
                OnDtrDrop::Ignore | OnDtrDrop::TakeCommands => {}
                OnDtrDrop::HangUp => self.hang_up(),
                OnDtrDrop::Reset => {
                    self.hang_up();
                    self.settings = Settings::default();
                }
            },
            // Toggling DTR is how a console on a plain cable is reset.
            (false, true) if self.direct => {
                self.state = State::Online;
                self.log("carrier up");
                self.outgoing.push(Outgoing::Connected);
            }
            _ => {}
        }
    }

    fn end_call(&mut self, why: &str) {
        self.state = State::OnHook;
        self.held.clear();
        self.log(why);
    }

    fn report(&mut self, result: &[u8]) {
        self.settings.write_result(result, &mut self.arrived);
    }

    pub fn note(&mut self, text: &str) {
        self.events.push(Event::new(self.now, EventKind::Note, text));
    }

    fn log(&mut self, text: &str) {
        self.events.push(Event::new(self.now, EventKind::Line, text));
    }
}
