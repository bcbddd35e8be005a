//! PT and PVT motions.

use std::f64::consts::TAU;

use super::*;

/// Each row is a position, a speed and a time.
pub(super) fn pvt(rows: &[[i32; 3]], is_cyclic: bool) -> String {
    let entries = (1..)
        .zip(rows)
        .map(|(row, [at, speed, time])| format!("QP[{row}]={at}; QV[{row}]={speed}; QT[{row}]={time};"));
    format!("{} MP[2]={}; MP[3]={}; PV=1; BG", String::from_iter(entries), rows.len(), i32::from(is_cyclic))
}

pub(super) fn pt(rows: &[i32], samples: i32, is_cyclic: bool) -> String {
    let entries = (1..).zip(rows).map(|(row, at)| format!("QP[{row}]={at};"));
    format!(
        "{} MP[2]={}; MP[3]={}; MP[4]={samples}; PT=1; BG",
        String::from_iter(entries),
        rows.len(),
        i32::from(is_cyclic)
    )
}

#[test]
fn a_segment_joins_its_rows_in_the_time_of_the_second() {
    let mut drive = drive(
        "",
        &format!("UM=5; PX=1000; MO=1; {}", pvt(&[[1000, 100_000, 50], [1620, 110_000, 6]], false)),
    );
    assert_eq!(drive.at(3).get_all(["PX", "VX", "PV", "MS"]), [1303, 102_500, 1, 2]);
    assert_eq!(drive.at(6).get_all(["PX", "VX"]), [1620, 110_000]);
    // The table ends at speed, so the stop at SD takes 6 counts more.
    assert_eq!(drive.at(99).get_all(["PX", "PV", "MS"]), [1626, 2, 0]);
    assert!(drive.texts(EventKind::Note)[0].contains("QT"));
}

#[test]
fn speeds_that_do_not_suit_the_distance_make_the_path_double_back() {
    let mut drive =
        drive("", &format!("UM=5; PX=1000; MO=1; {}", pvt(&[[1000, 100_000, 6], [1200, 190_000, 6]], false)));
    assert_eq!([1, 4, 6].map(|time| drive.at(time).get("DV[7]")), [1058, 1024, 1200]);
}

#[test]
fn a_few_rows_draw_a_smooth_curve_closely() {
    let angle = |time: f64| TAU * time / 2.2;
    let row = |row: i32| {
        let angle = angle(f64::from(row) / 10.0);
        [(50_000.0 * angle.cos()).round() as i32, (-50_000.0 * TAU / 2.2 * angle.sin()).round() as i32, 100]
    };
    let mut drive =
        drive("", &format!("UM=5; PX=50000; MO=1; {}", pvt(&Vec::from_iter((0..23).map(row)), false)));
    for time in 0..2200 {
        let error = f64::from(drive.at(time).get("PX")) - 50_000.0 * angle(time as f64 / 1e3).cos();
        assert!(error.abs() < 8.0, "{error} at {time} ms");
    }
}

#[test]
fn rows_at_rest_make_corners_with_no_overshoot() {
    let mut drive = drive(
        "",
        &format!("UM=5; MO=1; {}", pvt(&[[0, 0, 99], [900, 0, 99], [900, 0, 99], [0, 0, 99]], false)),
    );
    assert_eq!((drive.rest(), drive.travel()), (297.0, [0, 0, 900]));
}

#[test]
fn pt_takes_its_speeds_from_the_neighbouring_rows() {
    // A row every 25 samples of 400 µs.
    let mut drive = drive("", &format!("UM=5; TS=100; MO=1; {}", pt(&[0, 100, 400, 500], 25, false)));
    assert_eq!(
        [10, 20, 30].map(|time| drive.at(time).get_all(["PX", "VX"])),
        [[100, 20_000], [400, 20_000], [500, 10_000]]
    );
}

#[test]
fn pt_follows_a_sine_from_ten_rows_a_turn() {
    let wave = |turns: f64| 1000.0 * (TAU * turns).sin();
    let rows = Vec::from_iter((0..10).map(|row| wave(f64::from(row) / 10.0).round() as i32));
    let mut drive = drive("", &format!("UM=5; TS=100; MO=1; {}", pt(&rows, 25, true)));
    for time in 100..300 {
        assert!(
            (f64::from(drive.at(time).get("PX")) - wave(time as f64 / 100.0)).abs() < 6.0,
            "at {time} ms"
        );
        assert_eq!(drive.get("PT") as u64, time / 10 % 10 + 1);
    }
}

#[test]
fn a_table_may_run_through_many_turns_of_the_modulo() {
    let rows = Vec::from_iter((0..=25).map(|row| row * 400));
    let mut drive =
        drive("", &format!("UM=5; XM[1]=0; XM[2]=1000; ER[3]=99; MO=1; {}", pt(&rows, 250, false)));
    drive.rest();
    assert_eq!((drive.get("PX"), drive.travel()[0]), (0, 10_000));
}

#[test]
fn a_table_is_fed_while_it_runs() {
    let mut drive = drive(
        "",
        &format!("UM=5; MO=1; {}", pvt(&[[0, 1000, 100], [100, 1000, 100], [200, 1000, 100]], true)),
    );
    for segment in 0..10 {
        drive.at(segment * 100 + 50);
        let pointer = drive.get("PV");
        assert_eq!(
            (pointer as u64, drive.get("PX") as u64),
            (segment % 3 + 1, segment * 100 + 50),
            "segment {segment}"
        );
        assert_eq!(drive.try_send(&format!("QP[{pointer}]=0")).unwrap_err().code.ec_number(), Some(64));
        drive.send(&format!("QP[{}]={}", (pointer + 1) % 3 + 1, (segment + 2) * 100));
    }
}

#[test]
fn a_table_that_begins_elsewhere_is_caught_at_sd() {
    let mut drive =
        drive("", &format!("UM=5; SD=100000; MO=1; {}", pvt(&[[1000, 0, 250], [1000, 0, 250]], false)));
    assert_eq!([100, 200].map(|time| drive.at(time).get_all(["PX", "VX"])), [[500, 10_000], [1000, 0]]);
    assert!(drive.texts(EventKind::Note)[0].contains("away from its first row"));
}

#[test]
fn a_move_or_a_reload_breaks_into_a_table() {
    let table = format!("UM=5; MO=1; {}", pvt(&[[0, 1000, 200], [200, 1000, 200], [400, 1000, 200]], false));
    let mut moved = drive("", &table);
    moved.at(100).send("PA=-50; BG");
    assert_eq!(moved.at(900).get("PX"), -50);

    let mut reloaded = drive("", &table);
    reloaded.at(100).send("HM[2]=0; HM[4]=2; HM[1]=1");
    assert_eq!((reloaded.at(300).get("PX"), reloaded.travel()[0]), (300, 400));
}

#[test]
fn a_steady_cycle_is_skipped_and_comes_out_as_if_it_were_run() {
    const LOAD: &str = "load = { acceleration_per_amp = 1e6, friction_amps = 0.5 }";
    let turning = format!("XM[1]=0; XM[2]=4000; ER[3]=999; MO=1; {}", pt(&[0, 900, 2000, 3100], 100, true));
    for (scenario, commands) in
        [("", format!("MO=1; {}", pt(&[0, 70, 100, 20], 30, true))), ("", turning.clone()), (LOAD, turning)]
    {
        let mut skipped = drive(scenario, &format!("UM=5; {commands}"));
        let mut stepped = skipped.clone();
        for time in (0..=200_000).step_by(20) {
            stepped.at(time);
        }
        let readings = ["PX", "VX", "PT", "MO"];
        assert_eq!(
            (skipped.at(200_000).get_all(readings), skipped.travel()),
            (stepped.get_all(readings), stepped.travel())
        );
        skipped.take_effort();
        assert!(skipped.at(86_400_000).take_effort().is_some_and(|plans| plans < 100), "{commands}");
        assert_eq!((skipped.next_event(), skipped.get("MO")), (None, 1));
    }
}

#[test]
fn pvt_too_may_run_through_many_turns_of_the_modulo() {
    let rows = Vec::from_iter((0..=25).map(|row| [row * 400, 0, 50]));
    let mut drive = drive("", &format!("UM=5; XM[1]=0; XM[2]=1000; ER[3]=99; MO=1; {}", pvt(&rows, false)));
    drive.rest();
    assert_eq!((drive.get("PX"), drive.travel()[0]), (0, 10_000));
}
