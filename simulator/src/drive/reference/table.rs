//! PT and PVT motion: cubics through the rows of `QP`, read one segment at a time as the motion gets there.

use ninepin_syntax::Code;

use crate::drive::counter::Counter;
use crate::drive::curve::{Curve, State};
use crate::drive::name::Name::{self, MP, PV, QP, QT, QV};
use crate::drive::parameters::Parameters;
use crate::drive::seconds;
use crate::{Fault, MILLISECOND, Micros};

#[derive(Clone, Debug, PartialEq)]
pub(in crate::drive) struct Table {
    /// `PT` or `PV`.
    pub name: Name,
    /// The read pointer: the row at which the present segment starts.
    pub row: i32,
    rows: [i32; 2],
    /// `MP[3]`, which may change while it runs.
    pub(super) is_cyclic: bool,
    /// The time between two rows of PT.
    interval: Micros,
    began: f64,
    /// From `began` to the end of the segment. It is counted in ticks, so that it does not drift.
    elapsed: Micros,
    pub(super) curve: Curve,
    pub(super) end: State,
    /// When the first row last came round, and the time since it did so before.
    cycle: Option<(Micros, Micros)>,
    /// Whether a segment's two rows had different times, on which the manual has two readings.
    pub has_unequal_times: bool,
}

const PVT_ROWS: i32 = 64;

impl Table {
    /// `start` has the time, and the place of the first row.
    pub fn new(name: Name, row: i32, start: State, parameters: &Parameters) -> Result<Table, Fault> {
        let rows @ [first, last] = parameters.pair(MP);
        let is_cyclic = parameters.int(MP, 3) == 1;
        let problem = match () {
            _ if first >= last => "MP[1] must be below MP[2]",
            _ if name == PV && last > PVT_ROWS => "a PVT table ends at row 64",
            _ if row < first || row > last - i32::from(!is_cyclic) => "no segment starts at that row",
            _ => "",
        };
        if !problem.is_empty() {
            let message =
                format!("{name:?}={row} cannot begin with MP[1]={first} and MP[2]={last}: {problem}");
            return Err(Fault::new(Code::BadMotionTable, message));
        }
        let interval = parameters.int(MP, 4).max(1) as Micros * parameters.settings().position_period;
        let (began, curve) = (start.time, Curve::default());
        let (elapsed, cycle, has_unequal_times) = (0, None, false);
        Ok(Table {
            name,
            row,
            rows,
            is_cyclic,
            interval,
            began,
            elapsed,
            curve,
            end: start,
            cycle,
            has_unequal_times,
        })
    }

    pub fn is_cyclic(&self) -> bool {
        self.is_cyclic
    }

    /// Whether the present segment starts or ends at this row.
    pub fn is_using(&self, row: i32) -> bool {
        row == self.row || Some(row) == self.after(self.row)
    }

    /// The time of a whole cycle, if the present segment is the first of one.
    pub(super) fn period(&self) -> Option<Micros> {
        self.cycle
            .map(|(_, period)| period)
            .filter(|period| self.row == self.rows[0] && *period > 0 && self.is_cyclic)
    }

    /// Moves on by whole cycles.
    pub(super) fn skip(&mut self, time: Micros, distance: f64) {
        self.elapsed += time;
        self.cycle = self.cycle.map(|(start, period)| (start + time, period));
        self.curve = self.curve.shifted(seconds(time), 0.0);
        self.end.time = self.began + seconds(self.elapsed);
        self.translate(distance);
    }

    pub(super) fn translate(&mut self, distance: f64) {
        self.curve = self.curve + distance;
        self.end.position += distance;
    }

    /// Reads the next segment, or says why there is none.
    #[inline(never)]
    pub(super) fn advance(&mut self, parameters: &Parameters, counter: &Counter) -> Result<(), &'static str> {
        let is_first = self.elapsed == 0;
        if !is_first {
            self.row = self.after(self.row).unwrap_or(self.rows[0]);
        }
        let next = self.after(self.row).ok_or("at its last row")?;
        let [here, there] = [self.row, next].map(|row| i64::from(parameters.int(QP, row)));
        let step = counter.short_way(there - here);
        let (duration, speeds) = if self.name == PV {
            let times = [self.row, next].map(|row| parameters.int(QT, row));
            self.has_unequal_times |= times[0] != times[1] && (times[0] != 0 || !is_first);
            (times[1] as Micros * MILLISECOND, [self.row, next].map(|row| parameters.int(QV, row).into()))
        } else {
            let beyond =
                self.after(next).map(|row| counter.short_way(i64::from(parameters.int(QP, row)) - there));
            let mean = (step + beyond.unwrap_or(step)) / 2.0;
            (self.interval, [step, mean].map(|distance| distance / seconds(self.interval)))
        };
        if duration == 0 {
            return Err("at a row whose QT is 0");
        }
        if self.row == self.rows[0] {
            self.cycle = Some((self.elapsed, self.cycle.map_or(0, |(start, _)| self.elapsed - start)));
        }
        let start = State { speed: if is_first { speeds[0] } else { self.end.speed }, ..self.end };
        self.elapsed += duration;
        let time = self.began + seconds(self.elapsed);
        self.end = State { time, position: start.position + step, speed: speeds[1] };
        self.curve = Curve::between(start, self.end, seconds(duration));
        Ok(())
    }

    fn after(&self, row: i32) -> Option<i32> {
        if row < self.rows[1] { Some(row + 1) } else { self.is_cyclic.then_some(self.rows[0]) }
    }
}
