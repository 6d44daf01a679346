//! `check`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::check_ud::{self, RuleFault};
use super::options::{Common, stray_advice};
use super::output::{Output, warn};
use crate::formats::Fault;
use crate::store::Strictness;
use crate::workbench::counted;

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Also list failed parses, brackets without a label, traces without an antecedent, and with
    /// --ud what UD's validator only warns of
    #[arg(long)]
    strict: bool,
    /// Also check the rules of Universal Dependencies that hold for every language
    #[arg(long)]
    ud: bool,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        let treebank = common.open_for_check(&self.paths)?;
        let mut faults: Vec<(&Path, RuleFault)> = Vec::new();
        let strictness = Strictness { lists_blemishes: self.strict, leaves_words_to_ud: self.ud };
        let by_ud = self.ud.then(|| check_ud::faults(treebank, self.strict));
        let mut by_ud = by_ud.into_iter().flatten();
        for (file, document) in treebank.documents().enumerate() {
            let own =
                merged(treebank.all_faults(file, strictness), by_ud.next().unwrap_or_default());
            faults.extend(own.into_iter().map(|fault| (document.path(), fault)));
        }
        let (conflicts, strays) = (treebank.conflict_faults(), treebank.stray_search()());
        let of_journals = treebank.journal_faults_by_file().chain(&conflicts);
        faults.extend(of_journals.map(|(path, fault)| (&**path, (fault.clone(), None))));
        // A file may have been removed on purpose, so only verdicts that have a place to go are a
        // fault.
        for stray in &strays {
            match stray.heir {
                Some(_) => faults
                    .push((&stray.journals[0].path, (Fault::new(1, stray_advice(stray)), None))),
                None => warn(format_args!("note: {}", stray_advice(stray))),
            }
        }
        if common.json {
            let object = |(file, (Fault { line, cause }, rule)): &(&Path, RuleFault)| {
                let mut object =
                    json!({ "file": file.to_string_lossy(), "line": line, "cause": cause });
                rule.iter().for_each(|rule| object["rule"] = json!(rule));
                object
            };
            let faults: Value = faults.iter().map(object).collect();
            out.json(
                &json!({ "sentences": treebank.len(), "faults": faults, "conflicts": conflicts.len() }),
            )?;
        } else {
            faults.iter().try_for_each(|(file, (fault, _))| out.line(fault.located(file)))?;
            out.flush()?;
        }
        let (sentences, files) =
            (counted(treebank.len(), "sentence"), counted(treebank.documents().len(), "file"));
        warn(format_args!("{} in {sentences} of {files}", counted(faults.len(), "fault")));
        if !conflicts.is_empty() {
            warn(format_args!(
                "{} among them; X in the workbench settles each",
                counted(conflicts.len(), "conflict")
            ));
        }
        Ok(if faults.is_empty() { Status::Done } else { Status::Negative })
    }
}

/// One file's faults in the order of their lines. Where the reader and UD's rules both object to a
/// line, the reader adds nothing, unless it knows that a spreadsheet did the damage.
fn merged(own: Vec<Fault>, mut by_ud: Vec<RuleFault>) -> Vec<RuleFault> {
    let lines = BTreeSet::from_iter(by_ud.iter().map(|(fault, _)| fault.line));
    let adds = |fault: &Fault| !lines.contains(&fault.line) || fault.cause.contains("spreadsheet");
    by_ud.extend(own.into_iter().filter(adds).map(|fault| (fault, None)));
    by_ud.sort_by_key(|(fault, _)| fault.line);
    by_ud
}
