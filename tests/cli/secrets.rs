//! A scenario's secrets, in all that is printed, drawn or reported.

use crate::support::Project;

const SCRIPT: &str = r#"string password, echo;
proc log_in(string word);
    password = word;
    transmit("ATDT1hunter2^M");
    waitfor("CONNECT");
    transmit("h"); transmit("unter"); transmit("2^M");
    waitfor("<"); rgets(echo, 7);
    waitfor("Welcome, hunter2");
endproc
proc main; log_in(""); endproc
"#;

const SCENARIO: &str = r#"script = "a.mtscript"
entry = 'log_in("hunter2")'
secrets = ["hunter2"]
remote = [{ expect = "hunter2\r", send = "<HU" }, { after_ms = 5, send = "NTER2>" }]
"#;

#[track_caller]
fn assert_masked(text: &str) {
    let lower = text.to_lowercase();
    assert!(text.contains("*******") && !lower.contains("hun") && !lower.contains("nter"), "{text}");
}

#[test]
fn no_output_has_the_secret() {
    let expect = "[expect]\nsent = 'hunter2'\nvariables.echo.not_contains = 'HUNTER2'";
    let project =
        Project::new().with("a.mtscript", SCRIPT).with("a.scenario.toml", format!("{SCENARIO}{expect}"));
    for command in [
        "run a.mtscript --scenario a.scenario.toml --plot a.svg",
        "run a.mtscript --scenario a.scenario.toml --format json",
        "test a.scenario.toml --junit a.xml",
        "test a.scenario.toml --format json",
    ] {
        let output = project.ninepin(command).exits(1);
        assert_masked(&(output.stdout + &output.stderr));
    }
    assert_masked(&project.text("a.xml"));
    assert!(
        project.text("a.svg").contains("*******") && !project.text("a.svg").to_lowercase().contains("unter")
    );

    project.write("a.mtscript", "proc main; transmit(\"hunter2\" 1); endproc");
    assert_masked(&project.ninepin("run a.mtscript --scenario a.scenario.toml").exits(1).stdout);
}

#[test]
fn a_run_is_judged_unmasked() {
    for (password, status) in [("hunter2", 0), ("*******", 1)] {
        let expect = format!(
            "[expect]\nstatus = 'stuck'\nvariables.password = '{password}'\nsent.contains = '{password}'"
        );
        let project =
            Project::new().with("a.mtscript", SCRIPT).with("a.scenario.toml", format!("{SCENARIO}{expect}"));
        project.ninepin("test a.scenario.toml").exits(status);
    }
}

#[test]
fn a_secret_that_the_modem_cuts_as_it_dials_is_masked() {
    for (command, secret) in
        [("ATDthunter2", "thunter2"), ("ATD Phunter2", "Phunter2"), ("ATDThunter2", "ATDThunter2")]
    {
        let project = Project::new()
            .with(
                "a.mtscript",
                format!("proc main; transmit(\"{command}^M\"); waitfor(\"CONNECT\"); endproc"),
            )
            .with("a.toml", format!("secrets = ['{secret}']"));
        let output = project.ninepin("run a.mtscript --scenario a.toml").exits(0).stdout;
        assert!(output.contains("dialling *******\n"), "{output}");
        assert_masked(&output);
    }
}
