//! What each command does beyond its row of the command table: one arm each.

use ninepin_syntax::Code;
use ninepin_syntax::elmo::Number;

use super::checks::require;
use super::counter::Encoder::{self, Auxiliary, Main};
use super::curve::Curve;
use super::external::Cam;
use super::name::Name::{self, *};
use super::notes::Note;
use super::parameters::Mode;
use super::reading::Reading;
use super::reference::NextMotion;
use super::{Drive, seconds};
use crate::{Fault, Micros};

/// The `i32` is the index.
pub(super) struct Behaviour {
    pub(super) read: fn(&Drive, i32) -> Reading,
    /// The conditions of a write that depend on the rest of the drive.
    pub(super) check: fn(&Drive, i32, f64) -> Result<(), Fault>,
    /// What follows once the value is stored.
    pub(super) write: fn(&mut Drive, i32, Number),
    pub(super) act: fn(&mut Drive) -> Result<(), Fault>,
    /// What is not simulated of it. Any write or action says so.
    pub(super) left_out: Option<Note>,
}

pub(super) const STORES: Behaviour = Behaviour {
    read: |_, _| Reading::Stored,
    check: |_, _, _| Ok(()),
    write: |_, _, _| {},
    act: |_| Ok(()),
    left_out: None,
};

/// One of the `Settings`, which act at once.
pub(super) const SETS: Behaviour =
    Behaviour { write: |drive, _, _| drive.change(Drive::apply_settings), ..STORES };

const SETS_UP_RECORDER: Behaviour = Behaviour { write: |drive, _, _| drive.drop_record(), ..STORES };

#[rustfmt::skip]
impl Behaviour {
    pub(super) fn read(self, read: fn(&Drive, i32) -> Reading) -> Self { Self { read, ..self } }
    pub(super) fn check(self, check: fn(&Drive, i32, f64) -> Result<(), Fault>) -> Self { Self { check, ..self } }
    pub(super) fn write(self, write: fn(&mut Drive, i32, Number)) -> Self { Self { write, ..self } }
    pub(super) fn act(self, act: fn(&mut Drive) -> Result<(), Fault>) -> Self { Self { act, ..self } }
    pub(super) fn left_out(self, note: Note) -> Self { Self { left_out: Some(note), ..self } }
}

/// Any use of it says so.
pub(super) fn not_simulated() -> Behaviour {
    STORES.read(|drive, _| drive.not_simulated(Note::Stored)).left_out(Note::Stored)
}

/// As on SimplIQ, for a command that both families have.
#[inline]
pub(super) fn behaviour(name: Name) -> Behaviour {
    match name {
        // The motor.
        MO => STORES
            .read(|drive, _| Reading::status(drive.motor.is_on))
            .check(
                |drive, _, on| {
                    if on == 1.0 && drive.motor.is_braked() { drive.check_motor_start() } else { Ok(()) }
                },
            )
            .write(|drive, _, on| drive.change(|drive| drive.switch_motor(on.is_true()))),
        KL => STORES.act(|drive| drive.always(|drive| drive.turn_motor_off("motor off by KL"))),
        MF => STORES.read(|drive, _| Reading::status(drive.motor.failure)),
        SR => STORES.read(|drive, _| Reading::status(drive.status_register())),
        UM => SETS,
        TS => STORES.write(|drive, _, _| {
            drive.change(Drive::apply_settings);
            // The filters work in samples.
            for input in 1..=drive.family().pin_count.into() {
                (drive.behaviour(IF).write)(drive, input, drive.parameters.get(IF, input));
            }
        }),
        BP => STORES,

        // The software reference.
        BG => STORES.act(|drive| drive.change(Drive::begin)),
        BT => STORES
            .check(|drive, _, time| {
                require((time as i32).wrapping_sub(drive.clock()) >= 0, Code::BeginInThePast, || {
                    format!("BT={time} is past, as TM reads {}", drive.clock())
                })
            })
            .write(|drive, _, time| {
                let delay = time.to_int().wrapping_sub(drive.clock()) as Micros;
                drive.change(|drive| {
                    drive.reference.begin_at = Some(seconds(drive.now.saturating_add(delay)))
                });
            }),
        ST => STORES.act(|drive| drive.always(|drive| drive.stop("ST"))),
        MS => STORES.read(|drive, _| Reading::status(drive.motion_status())),
        PA => STORES
            .read(|drive, _| match drive.parameters.was_written(PA, 0) || !drive.motor.is_on {
                true => Reading::status(drive.parameters.int(PA, 0)),
                false => Reading::Count(drive.reference.curve, *drive.feedback()),
            })
            .check(|drive, _, target| drive.check_target(target as i32))
            .write(|drive, _, _| {
                drive.parameters.clear(PR, 0);
                (drive.reference.next, drive.reference.has_new_target) = (NextMotion::Absolute, true);
            }),
        PR => STORES
            .check(|drive, _, distance| drive.relative_target(distance as i32).map(drop))
            .write(|drive, _, _| drive.reference.next = NextMotion::Relative),
        JV => STORES
            .check(|drive, _, speed| drive.check_reference(2, "a jog speed of", speed as i64))
            .write(|drive, _, _| drive.reference.next = NextMotion::Jog),
        SP => STORES.check(|drive, _, speed| {
            drive.check_reference(2, "a speed of", speed as i64)?;
            drive.check_reference(2, "SP serves both directions, and a speed of", -speed as i64)
        }),
        AC | DC | PM | SF => STORES,
        TR => SETS,

        // PT and PVT.
        PT => STORES
            .read(|drive, _| drive.read_pointer(PT))
            .check(|drive, _, _| drive.check_no_table(PT, 0))
            .write(|drive, _, row| drive.reference.next = NextMotion::Table { name: PT, row: row.to_int() }),
        PV => STORES
            .read(|drive, _| drive.read_pointer(PV))
            .check(|drive, _, _| drive.check_no_table(PV, 0))
            .write(|drive, _, row| drive.reference.next = NextMotion::Table { name: PV, row: row.to_int() }),
        MP => STORES
            .check(|drive, index, _| if index <= 2 { drive.check_no_table(MP, index) } else { Ok(()) })
            .write(|drive, index, _| {
                drive.notes.add_if(index >= 5, Note::Can);
                drive.reference.set_cyclic(drive.parameters.int(MP, 3) == 1);
                drive.cycle.disturb();
            }),
        QP => STORES
            .check(|drive, row, _| drive.check_table_row(QP, row))
            .write(|drive, _, _| drive.cycle.disturb()),
        QV => STORES
            .check(|drive, row, _| drive.check_table_row(QV, row))
            .write(|drive, _, _| drive.cycle.disturb()),
        QT => STORES
            .check(|drive, row, _| drive.check_table_row(QT, row))
            .write(|drive, _, _| drive.cycle.disturb()),

        // The external reference.
        RM => STORES
            .check(|drive, _, mode| drive.check_reference_mode(mode))
            .write(|drive, _, _| drive.change(Drive::reconnect_external)),
        FR => STORES.check(|drive, index, _| drive.check_follower_ratio(index)).write(|drive, index, _| {
            drive.notes.add_if(index == 1, Note::Pwm);
            drive.change(|drive| {
                drive.apply_settings();
                if index == 3 {
                    drive.take_up_ratio();
                }
            });
        }),
        EM => STORES
            .read(|drive, index| match index {
                8 => Reading::Level(Curve::constant(if drive.motor.is_on {
                    drive.external.row.into()
                } else {
                    0.0
                })),
                _ => Reading::Stored,
            })
            .check(|drive, index, kind| {
                let is_followed = drive.motor.is_on && drive.settings().has_external_reference;
                match index {
                    1 if is_followed => {
                        drive.check_idle(EM, 1).and_then(|()| drive.check_cam(kind as i32, true))
                    }
                    1 => drive.check_cam(kind as i32, false),
                    _ => Ok(()),
                }
            })
            .write(|drive, index, kind| {
                drive.notes.add_if(index == 6, Note::Can);
                if index == 1 {
                    drive.change(|drive| {
                        drive.external.cam = Cam::of(kind.to_int(), &drive.parameters).unwrap_or_default();
                        drive.restart_external();
                    });
                }
            }),
        ET => STORES.check(|drive, row, _| drive.check_cam_row(row)),
        AG | AS => SETS,
        PW => STORES.left_out(Note::Pwm),

        // The stop manager, the controller and their limits.
        SD | ER => SETS,
        VH => SETS.check(|drive, index, value| drive.check_order([VL, VH], VH, index, value)),
        VL => SETS.check(|drive, index, value| drive.check_order([VL, VH], VL, index, value)),
        HL => SETS.check(|drive, index, value| drive.check_order([LL, HL], HL, index, value)),
        LL => SETS.check(|drive, index, value| drive.check_order([LL, HL], LL, index, value)),
        DV => STORES.read(Drive::desired_value),
        PE => STORES.read(|drive, _| match drive.motor.is_on && drive.mode().has_position_loop() {
            true => Reading::Level(drive.stop_manager.curve - drive.load.curve),
            false => Reading::status(0),
        }),
        VE => STORES.read(|drive, _| match drive.mode() {
            Mode::Speed | Mode::DualFeedback | Mode::Position if drive.motor.is_on => {
                Reading::Level((drive.stop_manager.curve - drive.load.curve).slope())
            }
            _ => Reading::status(0),
        }),
        FF | GS | KG | KI | KP | KV | XA | ZP => STORES.left_out(Note::Tuning),
        // `XP[1]` starts as `BV`.
        XP => STORES.left_out(Note::Tuning).read(|drive, index| {
            drive.notes.add_if(index == 1 && !drive.parameters.was_written(XP, 1), Note::PowerStage);
            Reading::Stored
        }),
        AB | CA | EF => STORES.left_out(Note::Commutation),

        // Currents.
        TC => STORES
            .check(|drive, _, amps| drive.check_current(TC, 0, amps))
            .write(|drive, _, _| drive.change(|_| {})),
        PL => SETS.check(|drive, index, amps| drive.check_current(PL, index, amps)),
        CL => SETS.check(|drive, index, amps| drive.check_current(CL, index, amps)),
        IQ => STORES.read(|drive, _| drive.current()),
        LC => STORES.read(|drive, _| Reading::status(drive.is_current_limited())),
        ID | MC => STORES,

        // The encoders.
        PX => STORES
            .read(|drive, _| Reading::Count(drive.load.curve, drive.counters[0]))
            .write(|drive, _, count| drive.change(|drive| drive.load_counter(Main, count.to_int()))),
        PY => STORES
            .read(|drive, _| Reading::Count(drive.encoder(Auxiliary), drive.counters[1]))
            .write(|drive, _, count| drive.change(|drive| drive.load_counter(Auxiliary, count.to_int()))),
        VX => STORES.read(|drive, _| Reading::Level(drive.load.curve.slope())),
        VY => STORES.read(|drive, _| Reading::Level(drive.encoder(Auxiliary).slope())),
        XM => STORES
            .check(|drive, _, _| drive.check_not_homing(XM, &[Main]))
            .write(|drive, _, _| drive.change(|drive| drive.take_up_modulo(Main))),
        YM => STORES
            .check(|drive, _, _| drive.check_not_homing(YM, &[Main, Auxiliary]))
            .write(|drive, _, _| drive.change(|drive| drive.take_up_modulo(Auxiliary))),
        YA => STORES.write(|drive, index, value| {
            drive.notes.add_if(index == 4 && value.to_int() > 4, Note::Pwm);
            drive.change(Drive::set_up_auxiliary_port);
        }),
        HM => STORES
            .read(|drive, index| drive.homing_reading(Main, index))
            .check(|drive, index, value| drive.check_homing(Main, index, value))
            .write(|drive, index, _| drive.change_if(index == 1, |drive| drive.arm_homing(Main))),
        HY => STORES
            .read(|drive, index| drive.homing_reading(Auxiliary, index))
            .check(|drive, index, value| drive.check_homing(Auxiliary, index, value))
            .write(|drive, index, _| drive.change_if(index == 1, |drive| drive.arm_homing(Auxiliary))),

        // Inputs and outputs.
        IP => STORES.read(|drive, _| Reading::status(drive.inputs.port())),
        IB => STORES.read(|drive, index| {
            let bit = if (1..=6).contains(&index) { index - 1 } else { index };
            drive.notes.add_if(bit != index && !drive.inputs.has_function(1 << bit), Note::NotGeneralPurpose);
            Reading::status(drive.inputs.port() >> bit & 1)
        }),
        IL | IF => STORES.write(|drive, input, _| drive.change(|drive| drive.configure_input(input))),
        AN => STORES.read(|drive, index| match index {
            1 | 2 => Reading::Level(drive.analog_input(index as usize - 1)),
            7 => drive.not_simulated(Note::Pwm),
            _ => drive.not_simulated(Note::PowerStage),
        }),
        OP => STORES
            .read(|drive, _| Reading::status(drive.outputs.port(&drive.motor)))
            .write(|drive, _, levels| drive.change(|drive| drive.set_outputs(levels.to_int(), !0))),
        OB => STORES
            .read(|drive, output| Reading::status(drive.outputs.port(&drive.motor) >> (output - 1) & 1))
            .write(|drive, output, on| {
                drive.change(|drive| drive.set_outputs(-on.to_int(), 1 << (output - 1)))
            }),
        OL => STORES.write(|drive, output, logic| {
            drive.change(|drive| drive.outputs.set_logic(output, logic.to_int()))
        }),
        OC => STORES
            .read(|drive, index| Reading::status(drive.parameters.int(OC, index)))
            .check(
                |drive, index, kind| if index == 1 && kind != 0.0 { drive.check_compare() } else { Ok(()) },
            )
            .write(|drive, index, _| drive.change_if(index == 1, Drive::start_compare)),

        // The recorder.
        RR => STORES
            .read(|drive, _| Reading::status(drive.recorder_report()))
            .check(|drive, _, launch| drive.check_launch(launch as i32))
            .write(|drive, _, launch| drive.change(|drive| drive.launch_recorder(launch.to_int()))),
        RC => SETS_UP_RECORDER.check(|drive, _, bits| drive.check_recorded_signals(bits as i32)),
        RG => SETS_UP_RECORDER.check(|drive, _, _| drive.check_recorder_idle(RG)),
        RL => SETS_UP_RECORDER.check(|drive, _, _| drive.check_recorder_idle(RL)),
        RV => SETS_UP_RECORDER,
        RP => STORES.write(|drive, index, _| drive.change_if(index < 8, Drive::drop_record)),
        // The controller asks for its reply.
        BH => STORES,

        // Flash memory.
        SV => STORES.act(Drive::save),
        LD => STORES.act(Drive::load_saved),
        RS => STORES.act(Drive::reset),
        CC => STORES.left_out(Note::Flash).read(|drive, _| Reading::fixed(drive.program.is_loaded)),
        CP | DF | DL | DS | LS => STORES.left_out(Note::Flash),
        LP => STORES
            .read(|drive, index| if index >= 3 { drive.not_simulated(Note::Flash) } else { Reading::Stored }),

        // The program, whose controller does the rest.
        MI => STORES.write(|drive, _, mask| drive.interrupt_mask = mask.to_int() as u16),
        EC => STORES.read(|drive, _| Reading::fixed(drive.last_error)),
        PS => STORES.read(|drive, _| {
            Reading::fixed(if drive.program.is_running { 1 } else { i32::from(drive.program.is_loaded) - 2 })
        }),
        HP | XC | XQ => STORES,

        // The system.
        TM => STORES
            .read(|_, _| Reading::Clock)
            .write(|drive, _, time| drive.clock_offset = time.to_int().wrapping_sub(drive.now as i32)),
        TW => STORES.write(|drive, index, value| drive.change(|drive| drive.simulate(index, value.to_int()))),
        WS => STORES.read(Drive::internal_state),
        WI => STORES.read(|drive, index| match index {
            1 => Reading::fixed(70),
            4 => Reading::fixed(120),
            21 => Reading::status(drive.record_length()),
            _ => drive.not_simulated(Note::Reports),
        }),
        BV | TI => STORES.read(|drive, _| drive.not_simulated(Note::PowerStage)),
        VR => {
            STORES.read(|_, _| Reading::Text(concat!("ninepin simulated drive ", env!("CARGO_PKG_VERSION"))))
        }
        CD => STORES.read(|drive, _| {
            Reading::Text(if drive.has_doubled_hall_sensor() { BAD_DATABASE } else { GOOD_DATABASE })
        }),
        DD => STORES.read(|_, _| Reading::Text("not simulated")).left_out(Note::Can),
        DB => STORES.left_out(Note::Debugging),
        PK => STORES.left_out(Note::Reports),
        HX => STORES.write(|drive, _, on| drive.notes.add_if(on.is_true(), Note::Hex)),
        PP => STORES.left_out(Note::Link),
        ZX => STORES.write(|drive, index, value| {
            drive.parameters.store(ZX, index, Number::Int((value.to_int() as i16).into()));
        }),
        // `TP[6]` is the password.
        TP => STORES.write(|drive, index, _| drive.notes.add_if(index != 6, Note::Tuning)),
        EO | SN | UF | UI => STORES,

        // Gold's own.
        SO => STORES.read(|drive, _| Reading::status(drive.is_servo_on())),
        JP => STORES.write(|drive, _, _| drive.reference.next = NextMotion::PositionJog),
        FS | GI | PO => STORES,
        MR => STORES.write(|drive, index, kind| {
            if index == 1
                && kind.to_int() == 2
                && matches!(drive.reference.next, NextMotion::Jog | NextMotion::PositionJog)
            {
                drive.reference.next = NextMotion::Nothing;
            }
        }),
        KR => STORES.act(|drive| drive.always(|drive| drive.profiler.repetition = None)),
        FC => SETS,
        PU => STORES.read(|drive, _| drive.user_position()),
        VU => STORES.read(|drive, _| drive.user_speed()),
        OV => STORES.left_out(Note::Objects).read(|drive, index| match index {
            2 => Reading::status(drive.parameters.motion_mode as i32),
            3 => drive.user_position(),
            4 => Reading::Level(drive.load.curve.slope()),
            7 => drive.user_speed(),
            _ => drive.not_simulated(Note::Objects),
        }),
        CW | OF | SW => STORES.left_out(Note::Objects).read(|drive, _| drive.not_simulated(Note::Objects)),
        FP => STORES
            .read(|drive, socket| {
                let (curve, counter) = drive.socket(socket);
                Reading::Count(curve, counter)
            })
            .write(|drive, socket, count| drive.change(|drive| drive.load_socket(socket, count.to_int()))),
        FV => STORES.read(|drive, socket| Reading::Level(drive.socket(socket).0.slope())),
        HF => STORES
            .read(|drive, index| drive.capture_reading(Auxiliary, index))
            .check(|drive, index, value| drive.check_capture(Auxiliary, index, value))
            .write(|drive, index, _| drive.change_if(index == 1, |drive| drive.arm_capture(Auxiliary))),
        GX => STORES.read(|drive, index| drive.captured(Main, index)),
        GY => STORES.read(|drive, index| drive.captured(Auxiliary, index)),
        NT => STORES.read(|drive, index| drive.array_reading(NT, index)),
        AD | AR | EI => STORES.left_out(Note::Follower),
        BS | FT => STORES.left_out(Note::Recorder).read(|drive, _| drive.not_simulated(Note::Recorder)),
        VB | VO => STORES.read(|_, _| Reading::Text("not simulated")).left_out(Note::Stored),
        AA | CS | CU | EA | EE | GO | GP | GV | GW | HT | IA | NF | PB | PC | SC | SE | UL | US | VP => {
            not_simulated()
        }
    }
}

const GOOD_DATABASE: &str =
    "Null Address=0 Failure Address=0 Called Handler=none Database Status: Database OK";
const BAD_DATABASE: &str =
    "Null Address=0 Failure Address=0 Called Handler=none Database Status: CA[4], error code=37";

impl Drive {
    pub(super) fn change_if(&mut self, condition: bool, apply: impl FnOnce(&mut Drive)) {
        if condition {
            self.change(apply);
        }
    }

    fn reconnect_external(&mut self) {
        self.apply_settings();
        self.restart_external();
    }

    fn take_up_modulo(&mut self, encoder: Encoder) {
        let before = self.count(encoder);
        self.apply_settings();
        self.notes.add_if(self.count(encoder) != before, Note::Wrapped);
    }

    /// Another use of the port starts its count afresh (CR YA).
    fn set_up_auxiliary_port(&mut self) {
        let before = self.settings().auxiliary_port;
        self.apply_settings();
        if self.settings().auxiliary_port != before {
            self.load_counter(Auxiliary, 0);
        }
    }

    fn configure_input(&mut self, input: i32) {
        let (logic, filter) = (self.parameters.int(IL, input), self.parameters.get(IF, input).to_float());
        // A filter is certain of a pulse one sample of the position loop later (CR IF, SW 12.5). A little less
        // lets a pulse of just that length through.
        let sample = if filter > 0.0 { (self.settings().position_period as f32 - 0.4) / 1e3 } else { 0.0 };
        self.change_inputs(|inputs| inputs.configure(input, logic, filter + sample));
    }

    /// The simulations that a drive has built in, behind the password of its tuning wizard.
    fn simulate(&mut self, index: i32, value: i32) {
        const VOLTS_A_STEP: f64 = 10.0 / 2048.0;
        match index {
            32 | 34 | 35 | 38 if self.parameters.float(TP, 6) != 1.0 => self.notes.add(Note::NoPassword),
            32 if value != 0 && self.motor.is_on => self.fail(value, "a fault from TW[32]"),
            32 | 34 => {}
            35 => {
                self.signals.simulated_speed = (value != 0).then_some(value.into());
                self.count_master();
            }
            38 => {
                let [first, last] = self.parameters.pair(MP).map(|row| row.min(1023));
                let sum: f64 = (first..=last).map(|row| self.parameters.float(ZX, row)).sum();
                let mean = sum / f64::from((last - first + 1).max(1));
                self.signals.simulated_volts = (value != 0).then_some(mean * VOLTS_A_STEP);
                self.notes.add_if(value != 0, Note::AnalogSequence);
            }
            _ => self.notes.add(Note::Tuning),
        }
    }
}
