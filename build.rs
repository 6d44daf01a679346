//! Lets tests on real corpora be ignored, visibly, when no corpora are at hand.

fn main() {
    println!("cargo::rerun-if-env-changed=TREEBENCH_CORPORA");
    println!("cargo::rustc-check-cfg=cfg(corpora, fuzzing)");
    if std::env::var_os("TREEBENCH_CORPORA").is_some() {
        println!("cargo::rustc-cfg=corpora");
    }
}
