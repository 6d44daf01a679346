//! Lets tests on real corpora or a real encoder be ignored, visibly, when those are not at hand.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(corpora, fuzzing, real_encoder)");
    for (variable, cfg) in
        [("TREEBENCH_CORPORA", "corpora"), ("TREEBENCH_DOWNLOADS", "real_encoder")]
    {
        println!("cargo::rerun-if-env-changed={variable}");
        if std::env::var_os(variable).is_some() {
            println!("cargo::rustc-cfg={cfg}");
        }
    }
}
