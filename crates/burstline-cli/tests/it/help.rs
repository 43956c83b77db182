//! Completions and the manual page.

use crate::desk::Desk;

#[test]
fn completions_and_the_manual_page_know_every_option() {
    let desk = Desk::new();
    let page = desk.text("man").replace("\\-", "-");
    let scripts = ["bash", "zsh", "fish"].map(|shell| desk.text(&format!("completions {shell}")));
    for command in ["size", "overflow", "plan", "backtest", "inspect", "fit", "generate", "bin"] {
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
