//! Editing a treebank whose branches cross.

use crate::workbench::compare::Pane;
use crate::workbench::testing::open;

const NEGRA: &str = "#BOS 1\ndort\tADV\t--\tMO\t501\nhat\tVAFIN\t--\tHD\t501\nsie\tPPER\t--\tSB\t501\n\
    gewartet\tVVPP\t--\tHD\t500\n#500\tVP\t--\tOC\t501\n#501\tS\t--\t--\t0\n#EOS 1\n";

#[test]
fn crossing_branches_edge_labels_and_secondary_edges_reach_the_file() {
    let (mut workbench, _folder) = open(NEGRA, None, None);
    workbench.point(Pane::Own, "ADV-MO dort").keys("m").answer("VP");
    workbench.point(Pane::Own, "PPER-SB sie").keys("c").answer("VP");
    workbench.keys("-").answer("OA");
    assert!(workbench.on_disk(0).contains("(ADV (-NONE- *BRANCH*-1)) (PPER-OA (-NONE- *SECO"));
    let expected = NEGRA.replace("MO\t501", "MO\t500").replace("SB\t501", "SB\t501\tOA\t500");
    assert_eq!(workbench.corpus.treebank.export(0, false).unwrap(), expected.as_bytes());
}
