//! The workbench and `export --in-place`, killed at random moments. `TREEBENCH_KILLS` sets how many
//! times.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::terminal::{PROGRAM, Terminal};
use crate::{run, workplace};

/// After so many kills the work goes on in a fresh folder, so that each check stays quick.
const KILLS_A_FOLDER: usize = 40;
const MOST_VERDICTS_A_SITTING: usize = 12;

/// Every other sentence is the same, so a verdict that slipped would land on a twin.
fn tree(number: usize, tag: &str) -> String {
    format!("( (NP ({tag} buoy) (CD {})))\n", if number.is_multiple_of(2) { number } else { 1 })
}

/// Returns how many sentences the screen showed as reviewed.
fn kill_workbench(folder: &Path, random: &mut Rng) -> usize {
    let mut terminal = Terminal::start(folder, &["many.mrg", "--model", "first.model"]);
    terminal.see("Gold").press("a").see("Accepted sentence");
    for _ in 0..random.usize(..MOST_VERDICTS_A_SITTING - 1) {
        terminal.press("a");
        std::thread::sleep(Duration::from_micros(random.u64(..4000)));
    }
    terminal.kill();
    terminal.output.try_iter().for_each(|bytes| terminal.parser.process(&bytes));
    // The header counts a verdict even before it is confirmed.
    let header = terminal.parser.screen().rows(0, 80).next().unwrap();
    let count = |sign: &str| {
        header.split(sign).nth(1).map_or(0, |rest| rest.split(' ').next().unwrap().parse().unwrap())
    };
    count("✓ ") + count("✎ ")
}

/// Kills an export at some moment of the time that one takes. Says whether it was still running.
fn kill_export(folder: &Path, random: &mut Rng, usual: &mut Duration) -> bool {
    let mut command = Command::new(PROGRAM);
    command.current_dir(folder).env("XDG_DATA_HOME", folder).stderr(Stdio::null());
    let (began, mut export) =
        (Instant::now(), command.args(["export", "many.mrg", "--in-place"]).spawn().unwrap());
    let patience = usual.mul_f64(0.3 + random.f64() * 0.8);
    while began.elapsed() < patience {
        if let Some(status) = export.try_wait().unwrap() {
            assert!(status.success());
            *usual = began.elapsed();
            return false;
        }
        std::thread::sleep(Duration::from_micros(50));
    }
    export.kill().unwrap();
    *usual = usual.mul_f64(1.05);
    !export.wait().unwrap().success()
}

#[test]
fn kills_at_random_moments_lose_no_verdict_that_was_shown() {
    let kills: usize = std::env::var("TREEBENCH_KILLS").map_or(12, |kills| kills.parse().unwrap());
    let (mut random, mut usual) = (Rng::with_seed(1995), Duration::from_millis(20));
    let (mut done, mut in_exports, mut half_done) = (0, 0, 0);
    while done < kills {
        let (place, length) = (workplace(), KILLS_A_FOLDER * MOST_VERDICTS_A_SITTING);
        let (folder, mut tag) = (place.path(), "NN".to_owned());
        fs::write(
            folder.join("many.mrg"),
            (0..length).map(|number| tree(number, &tag)).collect::<String>(),
        )
        .unwrap();
        let (mut shown, mut tags) = (0, vec![tag.clone(); length]);
        let last = kills.min(done + KILLS_A_FOLDER);
        while done < last {
            if shown == 0 || random.usize(..3) > 0 {
                shown = kill_workbench(folder, &mut random);
                done += 1;
            } else {
                // One reviewed sentence is corrected, so that the export has something to write.
                let number = 2 * random.usize(..shown.div_ceil(2));
                tag = format!("T{}", random.u32(..));
                run(
                    folder,
                    &format!(
                        "rewrite !{tag}=t<buoy$(CD</^{number}$/) relabel\tt\t{tag} many.mrg --apply"
                    ),
                    "",
                );
                tags[number].clone_from(&tag);
                let stored = || fs::read_dir(folder.join(".treebench")).unwrap().count();
                let before = stored();
                if kill_export(folder, &mut random, &mut usual) {
                    (done, in_exports, half_done) =
                        (done + 1, in_exports + 1, half_done + usize::from(stored() > before));
                }
            }
            let kept = run(folder, "export many.mrg --reviewed --to oneline", "");
            assert!(kept.starts_with(
                &(0..shown).map(|number| tree(number, &tags[number])).collect::<String>()
            ));
            run(folder, "check many.mrg", "");
        }
    }
    println!(
        "{done} kills, {in_exports} of them in an export, {half_done} of those after it had begun to write"
    );
}
