//! The Gold line, where it differs from SimplIQ. It has the same reference, stop manager and load.

mod capture;
mod commands;
mod pins;
mod power;
mod profiler;
mod units;

pub(super) use self::capture::Captures;
pub(super) use self::power::Commutation;
pub(super) use self::profiler::{MotionMode, Profiler};
use self::units::Units;
use super::Drive;
use super::counter::WHOLE_RANGE;
use super::family::Family;
use super::name::Name::{self, *};
use super::parameters::{Mode, Parameters, Settings};
use crate::Micros;

const PIN_COUNT: u8 = 6;

pub(super) static FAMILY: Family = Family {
    own_behaviour: Some(commands::behaviour),
    own_starting_value: starting_value,
    adjust_settings,
    check_database: Drive::check_modulo_order,
    begin: Drive::begin_profile,
    complete_homing: Drive::complete_capture,
    release_inhibit: Drive::enable_by_input,
    pin_count: PIN_COUNT,
    home_pins: [u16::MAX; 2],
    power_fault: power::UNDER_VOLTAGE,
    stop_ends_all: true,
    jog_ends_at_limit: true,
    mask_defers: true,
    kill_is_final: true,
};

fn starting_value(name: Name, index: i32) -> Option<f64> {
    match name {
        IL if index > PIN_COUNT.into() => Some(super::inputs::IGNORED.into()),
        HL => Some(i32::MAX.into()),
        LL => Some(i32::MIN.into()),
        _ => None,
    }
}

fn adjust_settings(parameters: &Parameters, settings: &mut Settings) {
    let (units, is_jog) = (Units::of(parameters), parameters.motion_mode == MotionMode::Speed);
    settings.mode = match (settings.unit_mode, parameters.motion_mode) {
        (3 | 6, _) => Mode::Stepper,
        (_, MotionMode::Torque) => Mode::Torque,
        (_, MotionMode::Speed) => Mode::Speed,
        _ => settings.mode,
    };
    settings.position_period = 2 * parameters.int(TS, 0) as Micros;
    settings.stop_deceleration *= units.acceleration;
    settings.speed_limits = [-1.0, 1.0].map(|side| side * parameters.float(VH, 2) * units.speed);
    let limits = units.limits.filter(|_| !is_jog && units.modulo.is_none());
    settings.position_limits =
        [0, 1].map(|end| limits.map(|limits| (f64::from(limits[end]) * units.position).round() as i32));
    if settings.speed_range[0] >= settings.speed_range[1] {
        settings.speed_range = WHOLE_RANGE.map(f64::from);
    }
    if settings.speed_range == WHOLE_RANGE.map(f64::from) {
        settings.speed_range = [f64::NEG_INFINITY, f64::INFINITY];
    }
    if settings.position_range[0] >= settings.position_range[1] {
        settings.position_range = WHOLE_RANGE;
    }
    settings.settles_at_speed = is_jog || settings.mode == Mode::Speed;
    if settings.settles_at_speed {
        (settings.target_radius, settings.target_time) =
            (parameters.float(TR, 3), parameters.float(TR, 4) / 1e3);
    } else if settings.target_radius < 0.0 {
        settings.target_radius = f64::INFINITY;
    }
    settings.stuck_time = parameters.float(CL, 4) / 1e3;
    settings.has_external_reference = false;
    let auxiliary = Some(parameters.active_modulo[1]).filter(|[low, high]| low < high);
    settings.modulo = [Some(WHOLE_RANGE), auxiliary.or(Some(WHOLE_RANGE))];
}
