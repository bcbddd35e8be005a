//! The commands that SimplIQ has too, but that do something else on Gold.

use ninepin_syntax::Code;

use crate::drive::Drive;
use crate::drive::checks::require;
use crate::drive::commands::{Behaviour, SETS, STORES, not_simulated};
use crate::drive::counter::Encoder::{Auxiliary, Main};
use crate::drive::name::Name::{self, *};
use crate::drive::notes::Note;
use crate::drive::reading::Reading;
use crate::drive::reference::NextMotion;

pub(super) fn behaviour(name: Name) -> Option<Behaviour> {
    Some(match name {
        // The motor.
        MO => STORES
            .read(|drive, _| Reading::status(!drive.motor.is_braked()))
            .check(
                |drive, _, on| {
                    if on == 1.0 && drive.motor.is_braked() { drive.check_modulo_order() } else { Ok(()) }
                },
            )
            .write(|drive, _, on| drive.change(|drive| drive.request_motor(on.is_true()))),
        KL => STORES.act(|drive| {
            drive.parameters.clear(MR, 1);
            drive.always(|drive| drive.turn_motor_off("motor off by KL"))
        }),
        SR => STORES.read(|drive, _| Reading::status(drive.status_word())),

        // The profiler.
        BG => STORES.act(|drive| drive.change(Drive::begin_profile)),
        MS => STORES.read(|drive, _| Reading::status(drive.profile_status())),
        PA => STORES
            .check(|drive, _, target| drive.check_user_target(target as i64))
            .write(|drive, _, _| drive.reference.next = NextMotion::Absolute),
        PR => STORES
            .check(|drive, _, distance| drive.relative_place(distance as i32).map(drop))
            .write(|drive, _, _| drive.reference.next = NextMotion::Relative),
        JV => STORES.write(|drive, _, _| drive.reference.next = NextMotion::Jog),
        SP => STORES,
        TC => STORES
            .check(|drive, _, amps| {
                let continuous = drive.parameters.float(CL, 1);
                require(
                    !drive.is_current_limited() || amps.abs() <= continuous,
                    Code::ValueOutOfRange,
                    || format!("TC must be within CL[1], {} A, while LC is 1", continuous as f32),
                )?;
                drive.check_current(TC, 0, amps)
            })
            .write(|drive, _, _| drive.change(Drive::apply_torque)),
        DV => STORES.read(|drive, index| match index {
            1..=7 => drive.desired_value(index),
            10 => drive.desired_value(1),
            _ => drive.not_simulated(Note::Stored),
        }),

        // Limits.
        VH => SETS.check(|drive, index, value| drive.check_limit(VH, index, value)),
        VL => SETS.check(|drive, index, value| drive.check_limit(VL, index, value)),
        HL | LL => SETS,
        XM => STORES
            .check(|drive, _, _| drive.check_not_homing(XM, &[Main]))
            .write(|drive, index, _| drive.write_modulo(Main, XM, index)),
        YM => STORES.write(|drive, index, _| drive.write_modulo(Auxiliary, YM, index)),
        CL => SETS.check(|drive, index, amps| {
            let most = drive.parameters.float(MC, 0);
            require(index != 1 || amps <= most, Code::ValueOutOfRange, || {
                format!("CL[1] must be within MC, {most} A")
            })
        }),

        // Positions.
        PX => STORES
            .read(|drive, _| Reading::Count(drive.load.curve, drive.counters[0]))
            .check(|drive, _, count| drive.check_count(count))
            .write(|drive, _, count| drive.change(|drive| drive.load_counter(Main, count.to_int()))),
        PY => STORES.read(|drive, _| Reading::Count(drive.encoder(Auxiliary), drive.counters[1])).write(
            |drive, _, count| {
                let ([low, high], count) = (drive.counters[1].modulo, count.to_int());
                drive.change_if((low..=high).contains(&count), |drive| drive.load_counter(Auxiliary, count));
            },
        ),
        HM => STORES
            .read(|drive, index| drive.capture_reading(Main, index))
            .check(|drive, index, value| drive.check_capture(Main, index, value))
            .write(|drive, index, _| drive.change_if(index == 1, |drive| drive.arm_capture(Main))),
        ET => STORES.read(|drive, index| drive.array_reading(ET, index)),
        UI => STORES.read(|drive, index| drive.array_reading(UI, index)),
        ZX => STORES.read(|drive, index| drive.array_reading(ZX, index)),

        // Inputs and outputs.
        IP => STORES
            .read(|drive, _| Reading::status(drive.input_port()))
            .write(|drive, _, port| drive.clear_sticky_inputs(port.to_int())),
        IB => STORES
            .read(|drive, index| Reading::status(drive.input_port() >> (index - 1) & 1))
            .write(|drive, index, on| drive.clear_sticky_inputs(on.to_int() << (index - 1))),
        IL | IF => STORES.write(|drive, input, _| drive.set_up_input(input)),
        OP => STORES
            .read(|drive, _| Reading::status(drive.output_port()))
            .write(|drive, _, levels| drive.change(|drive| drive.set_output_port(levels.to_int(), !0))),
        OB => STORES.read(|drive, output| Reading::status(drive.output_bit(output))).write(
            |drive, output, on| drive.change(|drive| drive.set_output_port(-on.to_int(), 1 << (output - 1))),
        ),
        OL => STORES.write(|drive, output, logic| drive.set_up_output(output, logic.to_int())),
        AN => STORES.read(|drive, index| match index {
            1 => Reading::Level(drive.analog_input(0)),
            2 => Reading::Stored,
            _ => drive.not_simulated(Note::PowerStage),
        }),

        // The system.
        EC => STORES
            .read(|drive, _| Reading::fixed(drive.last_error))
            .write(|drive, _, number| drive.last_error = number.to_int() as u16),
        WS => STORES.read(|drive, index| match index {
            28 | 29 | 55 => Reading::Fixed(drive.settings().position_period as f64),
            _ => drive.not_simulated(Note::Stored),
        }),
        CD => STORES.read(|_, _| Reading::Text("not simulated")).left_out(Note::Stored),
        BV => STORES,

        RM => STORES.write(|drive, _, on| drive.notes.add_if(on.is_true(), Note::Follower)),
        AG | EM => STORES.left_out(Note::Follower),
        RC | RG | RL | RP | RR | RV => STORES.left_out(Note::Recorder),
        BT | LP | MP | OC | PT | PV | TW | WI | XA => not_simulated(),
        _ => return None,
    })
}
