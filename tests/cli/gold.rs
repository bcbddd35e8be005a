//! The Gold dialect on the command line.

use crate::support::Project;

fn check(name: &str, text: &str, dialect: &str) -> Vec<String> {
    let report = Project::new().with(name, text).ninepin(&format!("check --format json --dialect {dialect}"));
    report.diagnostics()
}

const CAPTURE: &str = "\
int marks[3]
##start
    MO=0; UM=5; MO=1
    until (SO == 1)
    IL[2]=17; GI[4]=3
    HF[10]=1; HF[11]=4; HF[12]=1; HF[13]=3; HF[5]=2; HF[3]=1; HF[1]=3
    JP=4000; BG
    until (HF[1] == 0)
    marks[0]=GY[1]
    JV=1000; BG
    until (MS == 0)
    SD=2e9; TC=0.5
exit
";

#[test]
fn each_family_is_held_to_its_own_commands() {
    assert_eq!(check("a.ehl", CAPTURE, "gold"), [""; 0]);
    assert!(check("a.ehl", CAPTURE, "simpliq").iter().any(|found| found.contains("gold-only-command")));
    for (line, code) in [
        ("HY[1]=1", "simpliq-only-command"),
        ("UM=4", "value-out-of-range"),
        ("VL[2]=-5", "index-out-of-range"),
        ("MO=0; UM=2; JV=5", "motor-must-be-on"),
    ] {
        let found = check("a.elmo", line, "gold");
        assert!(found.len() == 1 && found[0].contains(code), "{line}: {found:?}");
        assert_eq!(check("a.elmo", line, "simpliq"), [""; 0], "{line}");
    }
}

#[test]
fn simpliqs_limits_are_warnings_and_the_program_runs() {
    let sum = ["1"; 300].join("+");
    let macros = String::from_iter((0..101).map(|number| format!("#define M{number} 7\n")));
    let list = |each: &dyn Fn(usize) -> String| Vec::from_iter((0..17).map(each)).join(", ...\n");
    for (code, text, value) in [
        (
            "name-too-long",
            "int a_very_long_name\n##go\na_very_long_name=7\nUI[1]=a_very_long_name\n".into(),
            7,
        ),
        ("line-too-long", format!("##go\nUI[1]={sum}\n"), 300),
        ("expression-too-long", format!("##go\nUI[1]={}\n", sum.replace("1+1+1+", "1+1+1+ ...\n")), 300),
        ("parentheses-too-deep", format!("##go\nUI[1]={}7{}\n", "(".repeat(18), ")".repeat(18)), 7),
        ("too-many-macros", format!("{macros}##go\nUI[1]=M100\n"), 7),
        (
            "too-many-arguments",
            format!(
                "##go\nlast({})\nexit\nfunction last({})\nUI[1]=a16\nreturn\n",
                list(&|number| number.to_string()),
                list(&|number| format!("int a{number}"))
            ),
            16,
        ),
    ] {
        let project = Project::new().with("a.ehl", text);
        assert!(project.ninepin("check").exits(1).stdout.contains(code), "{code}");
        assert!(
            project.ninepin("check --dialect gold").exits(0).stdout.contains(&format!("warning[{code}]"))
        );
        let outcome = project.ninepin("run a.ehl --dialect gold --format json").exits(0).json();
        assert_eq!(outcome["drive"]["UI[1]"], value, "{code}");
    }
}

#[test]
fn the_terminals_help_follows_the_dialect() {
    let help = |arguments| Project::new().ninepin_with_input(arguments, "help SO\nhelp HY\nhelp TR\n").stdout;
    let (simpliq, gold) = (help("repl"), help("repl --dialect gold"));
    assert!(simpliq.contains("later Gold drives") && !simpliq.contains("target speed"));
    assert!(gold.contains("earlier SimplIQ drives") && gold.contains("target speed"));
}

#[test]
fn a_wait_that_allows_for_the_motor_being_off_can_end() {
    let waits = |condition: &str| {
        let found = check("a.ehl", &format!("##go\n    MO=0\n    until ({condition})\nexit\n"), "gold");
        found.iter().any(|found| found.contains("wait-never-ends"))
    };
    assert!(waits("MS == 0") && !waits("MS == 0 || MS == 3") && !waits("MS == 3"));
}

#[test]
fn a_masked_routine_waits_and_bg_starts_its_own() {
    let program = "##go\n    UM=5; MO=1; MI=8; PA=10; BG\n    wait 5\n    UI[2]=UI[1]; MI=0\n    wait 5\nexit\n\
                   #@AUTO_BG\n    UI[1]=UI[1]+1\nreturn\n";
    let project = Project::new().with("a.ehl", program);
    let outcome = project.ninepin("run a.ehl --dialect gold --format json").exits(0).json();
    assert_eq!([&outcome["drive"]["UI[1]"], &outcome["drive"]["UI[2]"]], [1, 0]);
}

#[test]
fn a_killed_program_does_not_resume() {
    let project = Project::new().with("a.ehl", "##go\n    wait 1000\nexit\n");
    let status = |dialect| {
        project.ninepin_with_input(&format!("repl a.ehl --dialect {dialect}"), "XQ##go\nKL\nPS\n").stdout
    };
    assert!(status("gold").ends_with("-1\n") && status("simpliq").ends_with("0\n"));
}

#[test]
fn a_motion_that_does_not_wait_for_so_weakens_a_pass() {
    for (between, motion, status) in [
        ("", "PA=10; BG", 1),
        ("wait 100", "JV=10; BG", 1),
        ("", "TC=0.1", 1),
        ("until (SO == 1)", "PA=10; BG", 0),
        ("until (SR & 16)", "PA=10; BG", 0),
        ("wait 500", "PA=10; BG", 0),
    ] {
        let program =
            format!("##go\n    UM=5; UI[1]=SO; MO=1\n    {between}\n    {motion}\n    wait 50\nexit\n");
        // A rule that reads SO is not the program.
        let scenario = "script = 'a.ehl'\ndialect = 'gold'\nload.acceleration_per_amp = 1e9\n[[rule]]\nalways = 'SO <= 1'";
        let project = Project::new().with("a.ehl", program).with("a.scenario.toml", scenario);
        let output = project.ninepin("test --strict").exits(status);
        assert_eq!(output.stdout.contains("wait for SO"), status == 1, "{between}; {motion}");
    }
}

#[test]
fn an_address_can_be_given_only_where_a_drive_takes_one() {
    let text = "AA[10]=10.0.0.5\nAA[11]=255.255.255.0; AA[12]=192.168.001.001\n";
    let project = Project::new().with("a.elmo", text);
    assert!(project.ninepin("run a.elmo --dialect gold").exits(0).stdout.contains("not simulated"));
    assert_eq!(check("a.elmo", text, "gold"), [""; 0]);
    project.ninepin("fmt --dialect gold").exits(0);
    assert!(project.text("a.elmo").contains("192.168.001.001"));
    for line in
        ["AA[10]=10.0.0.256", "AA[10]=10.0.5", "AA[10]=1.2.3.4.5", "AA[13]=10.0.0.5", "UI[10]=10.0.0.5"]
    {
        assert!(check("a.elmo", line, "gold").concat().contains("operator-expected"), "{line}");
    }
}

#[test]
fn the_misuse_of_a_command_is_ec_19() {
    for (line, on_simpliq) in [("SR=100", 2), ("SD[5]", 129), ("CA=3", 3)] {
        for (dialect, number) in [("gold", 19), ("simpliq", on_simpliq)] {
            let project = Project::new().with("a.elmo", line);
            let report = project.ninepin(&format!("check --dialect {dialect}")).exits(1).stdout;
            assert!(report.contains(&format!("EC {number} for this")), "{report}");
            let replies =
                project.ninepin_with_input(&format!("repl --dialect {dialect}"), format!("{line}\nEC\n"));
            assert_eq!(replies.stdout, format!("{number}\n"), "{dialect}: {line}");
        }
    }
}

#[test]
fn the_flow_checks_know_the_open_loop_mode_and_hf() {
    let found = |code: &str| check("a.ehl", &format!("##go\n    MO=0\n{code}\nexit\n"), "gold").concat();
    for (code, warning) in [
        ("UM=6; MO=1; PA=10; BG\nuntil (MS == 0)\nJP=10; BG; JV=10; BG; TC=1", None),
        ("UM=2; MO=1; PA=10; BG", Some("wrong-unit-mode")),
        ("UM=2; UM=6; MO=1; PA=10; BG", None),
        ("UM=6; PA=10; BG", Some("motor-must-be-on")),
        ("UM=6; MO=1; PA=10\nuntil (MS == 0)", Some("motion-not-begun")),
        ("HF[1]=1\nuntil (HF[1] == 0)", None),
        ("HF[1]=1\nuntil (HF[1] == 1)", Some("inverted-homing-wait")),
        ("MO=1\nuntil (HF[1] == 0)\nUM=2", Some("motor-must-be-off")),
    ] {
        let found = found(code);
        assert!(warning.map_or(found.is_empty(), |warning| found.contains(warning)), "{code}: {found}");
    }
}
