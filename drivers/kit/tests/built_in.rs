//! The built-in drivers pass the check that a plugin gets.

use std::thread;

use sicemu_driver_kit::{Kit, Rule, Verdict};

#[test]
fn every_built_in_driver_keeps_the_rules_and_each_rule_is_tried() {
    let drivers = sicemu_drivers::all();
    let verdicts: Vec<_> = thread::scope(|scope| {
        let checks: Vec<_> = drivers.iter().map(|driver| scope.spawn(|| Kit::new(driver).check_all())).collect();
        checks.into_iter().map(|check| check.join().unwrap()).collect()
    });
    for (driver, verdicts) in drivers.iter().zip(&verdicts) {
        assert!(
            !verdicts.iter().any(|(_, verdict)| matches!(verdict, Verdict::Broken(_))),
            "{driver:?}: {verdicts:#?}"
        );
    }
    let all = verdicts.concat();
    for rule in drivers.iter().flat_map(|driver| Rule::of(driver.prologue().kind)) {
        assert!(all.contains(&(*rule, Verdict::Kept)), "{rule:?} was always skipped");
    }
}
