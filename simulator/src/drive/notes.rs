//! What a run is told, once each, about where the simulation differs from a real drive.

use std::cell::Cell;

macro_rules! notes {
    (gaps { $($gap:ident $gap_text:literal)* } remarks { $($remark:ident $remark_text:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(super) enum Note { $($gap,)* $($remark,)* }

        /// Each text, and whether it tells of something that is not simulated.
        const TEXTS: &[(&str, bool)] = &[$(($gap_text, true),)* $(($remark_text, false),)*];
    };
}

notes! {
    gaps {
        Signal "the recorder was given a signal that is not simulated, and records 0 for it"
        Flash "downloads are not simulated: no program or firmware is erased, loaded or listed"
        Tuning "gains, filters and tuning are not simulated: the servo is perfect within its current limit"
        Commutation "commutation and the sensors' setup are not simulated: AB, CA and EF change no motion"
        Can "CAN is not simulated: no table is fed over it, and no message is sent"
        AutomaticStart "this automatic start is not simulated: with RM=1, a real drive may now turn the motor on by itself; here that needs UM 1 or 2 and an inhibit input, and never follows MO=0"
        Link "the link's settings are not simulated: PP changes no baud rate or CAN address"
        Pwm "the PWM input and output are not simulated: they command nothing, and AN[7] reads 0"
        PowerStage "the power stage is not simulated: the phase currents, the bus voltage and the temperature read 0"
        Reports "most internal reports (PK, WI, WS) are not simulated, and read 0"
        Debugging "the drive's own debugger is not simulated: DB sets no breakpoint, takes no step and gives no reply"
        SharedCapture "output compare's hold on the capture is not simulated: while it runs, a real drive sees no home switch or index mark"
        Stepper "a stepper's field is not simulated: with UM=3 the load follows as a servo's would, whatever TC is"
        DualFeedback "a gear between the encoders is not simulated: with UM=4, PY and PX count the same axis"
        NoLoad "torque and currents are not simulated without a [load] in a scenario: TC moves nothing, and a move takes no current"
        AnalogSequence "the steps of TW[38] are not simulated: analog input 1 holds their mean, with 2048 for 10 V"
        Stored "a Gold command that is not simulated was used: it only stores its value, and acts on nothing"
        Follower "Gold's external reference is not simulated: the follower, ECAM and the analog command move nothing, and no input sets RM"
        Recorder "Gold's recorder is not simulated: its commands only store their values, and nothing is recorded"
        Objects "CANopen objects and the DS-402 state machine are not simulated: CW, SW, OF and most of OV only store their values"
        Sockets "a further socket's sensor is not simulated: it counts the axis, as the main one does"
        FurtherPins "only inputs 1 to 6 and outputs 1 to 4 of a Gold drive are simulated, and no output shows a motor fault"
        EarlyMotion "the time that SO takes to rise is not simulated: a motion began soon after MO=1, which a drive that is still finding its commutation ignores; wait for SO to be 1 first"
        Blending "blended moves, MR[1]=3 and FS with MR are not simulated: each move comes to rest at its target"
        LongQueue "a queue of more than 64 moves is not simulated: the further ones were dropped"
        UndefinedModulo "XM lies partly inside VL[3] and VH[3], which the manual leaves undefined and is not simulated: PU does not wrap"
        SoftStop "Gold's manual both describes the soft stop input and calls it unsupported: here it does an ST, which a drive may not"
    }
    remarks {
        NoPassword "the simulations of TW need the password TP[6]=1, and did nothing"
        Subtracted "HM[5]=1 or HY[5]=1 subtracted its value, as the Command References say; an example in the Software Manual takes it to add"
        Wrapped "the position was outside the new modulo range, and wrapped into it; the Command Reference also lists EC 73 for that"
        NoIndexMarks "homing waits for an index mark, but only the main encoder has them, and only with `index_every` under [axis] in a scenario"
        NoSuchSwitch "homing waits for a switch, but IL gives no input that function"
        NotGeneralPurpose "IB[1] to IB[6] read 0 for an input that IL does not make general purpose; IB[16] to IB[21] read the pins"
        SpeedHeldDown "SP or JV is beyond VH[2] or VL[2], so the axis moves at that limit instead"
        NotRouted "homing waits for the home switch, but GI routes no input to it that IL makes a home switch"
        BothEdges "the manual says only that the first capture of the home switch is at a rising edge; this run took each edge after it"
        NoSpeed "SP is 0, so the move never arrives"
        TableJumps "a PT or PVT motion began away from its first row, so the axis dashed there at SD"
        UnequalTimes "the manual gives a PVT segment the QT of either its first row or its last; this run took the last"
        FaultWithMotorOff "the scenario's motor fault came while the motor was off, and did nothing"
        Restarted "the motion restarted when a stop or limit switch was released, which had only held it back; ST ends it"
        Hex "HX=1 gives replies in hex only through `ninepin sim`"
        StillJogging "the axis is still moving: the code ended during a jog"
        StillMoving "the axis is still moving at the end of the run"
        StillHeld "the run ended with a motion held back by a switch: it would restart when that is released"
    }
}

/// Bit sets of notes. A mere reading can call for one, hence the cell.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Notes {
    added: Cell<u64>,
    taken: u64,
}

impl Notes {
    pub(super) fn add(&self, note: Note) {
        self.added.update(|added| added | 1 << note as u64);
    }

    /// Drops the notes that a reading calls for.
    pub(super) fn unheard<T>(&self, read: impl FnOnce() -> T) -> T {
        let added = self.added.get();
        let reading = read();
        self.added.set(added);
        reading
    }

    pub(super) fn add_if(&self, condition: bool, note: Note) {
        self.added.update(|added| added | u64::from(condition) << note as u64);
    }

    #[inline]
    pub(super) fn has_new(&self) -> bool {
        self.added.get() != self.taken
    }

    pub(super) fn take_new(&mut self) -> impl Iterator<Item = (&'static str, bool)> + use<> {
        let new = self.added.get() & !self.taken;
        self.taken |= new;
        let considered = (u64::BITS - new.leading_zeros()) as usize;
        (0..considered).filter(move |bit| new & 1 << bit != 0).map(|bit| TEXTS[bit])
    }
}
