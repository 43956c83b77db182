//! Help, completions and the manual page.

use std::collections::HashMap;

use crate::desk::Desk;

const COMMANDS: &[&str] = &[
    "size",
    "forecast",
    "network",
    "overflow",
    "plan",
    "backtest",
    "inspect",
    "fit",
    "generate",
    "bin",
    "microbursts",
];

#[test]
fn completions_and_the_manual_page_know_every_option() {
    let desk = Desk::new();
    let page = desk.text("man").replace("\\-", "-");
    let scripts = ["bash", "zsh", "fish"].map(|shell| desk.text(&format!("completions {shell}")));
    for command in COMMANDS {
        let help = desk.text(&format!("{command} --help"));
        let options: Vec<_> =
            help.lines().filter_map(|line| line.trim().strip_prefix("--")).collect();
        assert!(options.len() > 5 && page.contains(&format!(".SS {command}")));
        for name in options.iter().filter_map(|option| option.split(' ').next()) {
            assert!(page.contains(&format!("--{name}")), "{name}");
            assert!(scripts.iter().all(|script| script.contains(name)), "{name}");
        }
    }
}

#[test]
fn help_gives_an_example_that_parses_and_then_the_usual_options() {
    let desk = Desk::new();
    for command in COMMANDS {
        let short = desk.text(&format!("{command} -h"));
        let long = desk.text(&format!("{command} --help"));
        assert!(!short.contains("--seed") && long.contains("--seed"), "{short}");
        for help in [short, long] {
            let top = help.split("Options:").next().unwrap();
            let examples: Vec<_> =
                top.lines().filter_map(|it| it.strip_prefix("  burstline ")).collect();
            assert!(!examples.is_empty(), "{help}");
            for example in examples {
                let output = desk.run(example);
                let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
                assert!(said.contains("no such file"), "{example}: {said}");
            }
        }
    }
    let help = desk.text("size --help");
    assert!(help.find("--link-rates <").unwrap() < help.find("--precision <").unwrap());
}

#[test]
fn the_first_help_leads_from_a_question_to_each_command() {
    let desk = Desk::new();
    let help = desk.text("--help");
    let questions = help.split("Usage:").next().unwrap();
    let examples: Vec<_> =
        questions.lines().filter_map(|it| it.split(" burstline ").nth(1)).collect();
    for command in COMMANDS {
        assert!(examples.iter().any(|example| example.starts_with(command)), "{command}");
    }
    for example in examples {
        let said = String::from_utf8(desk.run(example).stderr).unwrap();
        assert!(said.contains("no such file"), "{example}: {said}");
    }
}

#[test]
fn an_option_takes_the_same_kind_of_value_in_every_command() {
    let desk = Desk::new();
    let mut kinds = HashMap::new();
    for command in COMMANDS {
        let help = desk.text(&format!("{command} --help"));
        let options = help.lines().filter_map(|it| it.trim().strip_prefix("--")?.split_once(" <"));
        for (name, value) in options {
            // Where one command takes a list, another may take a single value.
            let kind = value.split([',', '>']).next().unwrap().to_owned();
            assert_eq!(
                kinds.entry(name.to_owned()).or_insert(kind.clone()),
                &kind,
                "{command} --{name}"
            );
        }
    }
    assert_eq!([&kinds["capacity"], &kinds["delay"], &kinds["growth"]], ["RATE", "TIME", "SHARE"]);
}
