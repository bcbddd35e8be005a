//! The conditions on a write that depend on other parameters, or on what the drive is doing.

use ninepin_syntax::Code;

use super::Drive;
use super::counter::Encoder;
use super::external::Cam;
use super::name::Name::{self, *};
use super::parameters::Mode;
use super::reference::Phase;
use crate::Fault;

/// A fault, unless the condition holds.
pub(super) fn require(holds: bool, code: Code, message: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::new(code, message())) }
}

impl Drive {
    /// A drive takes any of these settings, and objects at `MO=1` and `SV`.
    pub(super) fn check_database(&self) -> Result<(), Fault> {
        (self.family().check_database)(self)
    }

    pub(super) fn check_modulo_and_sensors(&self) -> Result<(), Fault> {
        for name in [XM, YM] {
            let [low, high] = self.parameters.pair(name);
            let message =
                |rule: &str| format!("{name:?}[2]-{name:?}[1] must be {rule}; they are {high} and {low}");
            require(high > low, Code::ModuloNotPositive, || message("positive"))?;
            require((high ^ low) & 1 == 0, Code::ModuloNotEven, || message("even"))?;
        }
        let (error, most) = (self.parameters.int(ER, 3), self.feedback().length() / 4 - 1);
        require(
            !self.mode().has_position_loop() || i64::from(error) <= most,
            Code::ErrorLimitTooLarge,
            || format!("ER[3] is {error}, and must be under a quarter of the modulo range: {most} at most"),
        )?;
        require(!self.has_doubled_hall_sensor(), Code::BadDatabase, || {
            "CA[4], CA[5] and CA[6] must name three different Hall sensors".to_owned()
        })
    }

    pub(super) fn has_doubled_hall_sensor(&self) -> bool {
        let [first, second, third] = [4, 5, 6].map(|index| self.parameters.int(CA, index));
        first == second || first == third || second == third
    }

    /// A low limit must stay below its high one.
    pub(super) fn check_order(
        &self,
        [low, high]: [Name; 2],
        name: Name,
        index: i32,
        value: f64,
    ) -> Result<(), Fault> {
        let (other, word, sign) = if name == high { (low, "above", 1.0) } else { (high, "below", -1.0) };
        let bound = self.parameters.int(other, index);
        require((value - f64::from(bound)) * sign > 0.0, Code::ValueOutOfRange, || {
            format!("{} must be {word} {}={bound}", name.label(index), other.label(index))
        })
    }

    pub(super) fn check_current(&self, name: Name, index: i32, amps: f64) -> Result<(), Fault> {
        let (most, what) = match (name, index) {
            (TC, _) => (self.parameters.float(PL, 1), "PL[1]"),
            (PL, 1) => (self.parameters.float(MC, 0), "MC"),
            (CL, 1) => (self.parameters.float(MC, 0) / 2.0, "half of MC"),
            _ => return Ok(()),
        };
        require(amps.abs() <= most, Code::ValueOutOfRange, || {
            format!("{} must be within {what}, {} A", name.label(index), most as f32)
        })
    }

    pub(super) fn check_target(&self, target: i32) -> Result<(), Fault> {
        let (name, [low, high]) =
            (if self.mode() == Mode::DualFeedback { YM } else { XM }, self.feedback().modulo);
        require((low..high).contains(&target), Code::TargetOutsideModulo, || {
            format!("a target of {target} is outside the range of {name:?}, {low}..{}", high - 1)
        })?;
        self.check_reference(3, "a target of", target.into())
    }

    /// The index is 2 for a speed, and 3 for a position.
    pub(super) fn check_reference(&self, index: i32, what: &str, value: i64) -> Result<(), Fault> {
        let (name, limit) = match self.settings().reference_limits[usize::from(index == 3)] {
            [low, _] if value < low.into() => (VL, low),
            [_, high] if value > high.into() => (VH, high),
            _ => return Ok(()),
        };
        Err(Fault::new(Code::BeyondLimit, format!("{what} {value} is beyond {}={limit}", name.label(index))))
    }

    pub(super) fn check_not_homing(&self, name: Name, encoders: &[Encoder]) -> Result<(), Fault> {
        let is_armed = encoders.iter().any(|encoder| self.homing[*encoder as usize].is_some());
        require(!is_armed, Code::HomingArmed, || format!("{name:?} cannot change while homing is armed"))
    }

    pub(super) fn check_homing(&self, encoder: Encoder, index: i32, value: f64) -> Result<(), Fault> {
        let name = encoder.homing();
        require(
            index != 1 || value <= 1.0 || self.parameters.int(name, 4) != 0,
            Code::StopBetweenCaptures,
            || {
                format!(
                    "{name:?}[1]={value} captures several events, so {name:?}[4] cannot be 0, which stops"
                )
            },
        )
    }

    pub(super) fn check_no_table(&self, name: Name, index: i32) -> Result<(), Fault> {
        require(self.reference.table().is_none(), Code::NotWhileMoving, || {
            format!("{} cannot change during a PT or PVT motion", name.label(index))
        })
    }

    pub(super) fn check_table_row(&self, name: Name, row: i32) -> Result<(), Fault> {
        let is_in_use = self
            .reference
            .table()
            .is_some_and(|table| table.is_using(row) && (name == QP || table.name == PV));
        require(!is_in_use, Code::TableRowInUse, || {
            format!("{} belongs to the segment that is running", name.label(row))
        })
    }

    pub(super) fn check_cam_row(&self, row: i32) -> Result<(), Fault> {
        let is_in_use = self.motor.is_on
            && self.external.cam.is_some_and(|cam| (cam.rows[0]..=cam.rows[1]).contains(&row));
        require(!is_in_use, Code::TableRowInUse, || {
            format!("ET[{row}] belongs to the active part of the ECAM table")
        })
    }

    /// Of the cam that a value of `EM[1]` would put in force. Its rows count only once the axis follows them.
    pub(super) fn check_cam(&self, kind: i32, is_followed: bool) -> Result<(), Fault> {
        Cam::of(kind, &self.parameters)?
            .filter(|_| is_followed)
            .map_or(Ok(()), |cam| cam.check_steps(&self.parameters))
    }

    pub(super) fn check_reference_mode(&self, mode: f64) -> Result<(), Fault> {
        require(mode == 0.0 || self.mode() != Mode::DualFeedback, Code::WrongUnitMode, || {
            "RM=1 is not allowed with UM=4, where the auxiliary encoder is the feedback".to_owned()
        })?;
        let is_change = (mode == 1.0) != self.settings().has_external_reference;
        if is_change { self.check_idle(RM, 0) } else { Ok(()) }
    }

    pub(super) fn check_follower_ratio(&self, index: i32) -> Result<(), Fault> {
        if index == 1 || !self.motor.is_on {
            return Ok(());
        }
        require(self.settings().has_external_reference, Code::MotorMustBeOff, || {
            format!("FR[{index}] needs the motor off (MO=0), or RM=1")
        })?;
        self.check_idle(FR, index)
    }

    pub(super) fn check_idle(&self, name: Name, index: i32) -> Result<(), Fault> {
        require(
            self.reference.phase == Phase::Idle || !self.mode().commands_position(),
            Code::NotWhileMoving,
            || format!("{} cannot change while a motion runs (MS=2)", name.label(index)),
        )
    }
}
