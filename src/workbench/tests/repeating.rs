//! Making an edit again: at the cursor, by a macro, by a bound key, and in other sentences.

use crate::workbench::compare::Pane;
use crate::workbench::testing::{HIGH, LOW, open};

#[test]
fn the_last_edit_is_repeated_where_it_fits() {
    let other = HIGH.replace("seals", "boats").replace("on", "of");
    let (mut workbench, _folder) = open(&[HIGH, &other].join("\n"), None, None);
    assert!(workbench.keys("&").said().contains("no edit to repeat"));
    workbench.point(Pane::Own, "PP on ice").keys("m").letter("NP seals").keys("space");
    assert!(workbench.point(Pane::Own, "PRP She").keys("&").said().contains("does not fit"));
    workbench.point(Pane::Own, "PP of ice").keys("&");
    assert_eq!(workbench.on_disk(1), LOW.replace("seals", "boats").replace("on", "of"));
}

#[test]
fn a_macro_chooses_labels_by_name_and_stops_at_its_first_failure() {
    let (mut workbench, _folder) = open(&[HIGH; 3].join("\n"), None, None);
    workbench.keys("Z home down r 2");
    let relabelled = workbench.on_disk(0);
    assert!(workbench.keys("@").said().contains("cannot replay itself"));
    assert!(
        workbench.keys("space Z").said().starts_with("Recorded 5 keys"),
        "{}",
        workbench.said()
    );
    // By now the treebank's labels are ranked otherwise.
    workbench.keys("@ @");
    assert!(relabelled != HIGH && [1, 2].map(|at| workbench.on_disk(at)) == [&*relabelled; 2]);
    assert!(workbench.said().contains("last sentence"));

    workbench.keys("[ Z space home x Z u @");
    assert_eq!(workbench.on_disk(2), relabelled);
}

#[test]
fn a_bound_key_cycles_labels_brackets_or_runs_a_rule_at_the_cursor() {
    let (mut workbench, _folder) = open(LOW, None, None);
    let settings = "f5 = { label = 'NP-OB1 NP-OB2' }\nf6 = { bracket = 'NML' }\nx = { function = 'LOC' }\n\
        f7 = { pattern = 'NP=n <: __', rewrite = 'excise n n' }";
    workbench.shortcuts = toml::from_str(settings).unwrap();
    workbench.point(Pane::Own, "NP seals on ice");
    assert_eq!(
        ["f5"; 3].map(|key| workbench.keys(key).pointed()),
        ["NP-OB1", "NP-OB2", "NP-OB1"].map(|own| format!("{own} seals on ice"))
    );
    workbench.point(Pane::Own, "PP on ice").keys("x").point(Pane::Own, "NN ice").keys("f7");
    workbench.point(Pane::Own, "NNS seals").keys("f6");
    let tree = workbench.on_disk(0);
    assert!(tree.contains("(NP (NML (NNS seals))) (PP-LOC (IN on) (NN ice))"), "{tree}");
    assert!(workbench.point(Pane::Own, "VBD saw").keys("f7").said().contains("matches neither"));
}

#[test]
fn the_same_fault_is_confirmed_place_by_place_and_undone_as_one() {
    let unlike = HIGH.replace("seals", "boats");
    let twice = format!("( (S {0} (CC and) {0}))", &HIGH[2..HIGH.len() - 1]);
    let (mut workbench, _folder) =
        open(&[HIGH, &unlike, &twice, HIGH, HIGH].join("\n"), None, None);
    workbench.point(Pane::Own, "PP on ice").keys("m").letter("NP seals");
    assert!(workbench.said().contains("4 other places; %"), "{}", workbench.said());
    assert_eq!(workbench.keys("% n y y").compare.sentence, 4);
    assert_eq!(workbench.on_disk(3), HIGH);
    assert!(workbench.keys("esc").said().starts_with("Mended 2 places in 2 sentences"));
    let half = format!("( (S {} (CC and) {}))", &HIGH[2..HIGH.len() - 1], &LOW[2..LOW.len() - 1]);
    assert_eq!([0, 1, 2, 3, 4].map(|at| workbench.on_disk(at)), [LOW, &unlike, &half, LOW, HIGH]);
    assert_eq!(workbench.compare.sentence, 0);
    workbench.keys("u");
    assert_eq!([0, 2, 3].map(|at| workbench.on_disk(at)), [LOW, &twice, HIGH]);
    assert!(workbench.keys("% !").said().starts_with("Mended 4 places in 3 sentences"));
    assert!(workbench.keys("%").said().starts_with("No other place"));
}
