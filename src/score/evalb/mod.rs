//! The report of evalb (Sekine and Collins, the version of 2008), with all its quirks. It works on
//! lines of text and not on trees, as evalb also scores lines that are no trees.

mod line;
mod outcome;
mod report;
#[cfg(test)]
mod tests;

use super::Parameters;
use line::Line;
use outcome::Outcome;

/// evalb's arrays hold this many words, and as many brackets.
const EVALB_ARRAYS: usize = 200;
/// evalb takes the rest of a longer line for the next sentence.
const EVALB_LINE_BYTES: usize = 4998;

/// What evalb would print.
#[derive(Default)]
pub struct EvalbRun {
    pub report: String,
    /// The lines for standard error.
    pub complaints: Vec<String>,
    /// Why the report ends before its totals, if it does.
    pub gave_up: Option<String>,
    /// The first line that is too long for evalb as it is distributed.
    pub oversized_line: Option<usize>,
}

impl EvalbRun {
    /// Pairs the two files line by line.
    pub fn new(gold: &[&str], test: &[&str], parameters: &Parameters) -> Self {
        let mut run = Self { report: report::heading(), ..Self::default() };
        run.gave_up = run.score(gold, test, parameters).err();
        run
    }

    fn score(
        &mut self,
        gold: &[&str],
        test: &[&str],
        parameters: &Parameters,
    ) -> Result<(), String> {
        let mut outcomes = Vec::new();
        for (id, gold) in (1..).zip(gold) {
            let mut gold = self.read(id, gold, "gold", parameters)?;
            let Some(test) = test.get(id - 1) else {
                let cause = "Number of lines unmatch (too many lines in gold file)";
                self.complain(id, cause, parameters)?;
                break;
            };
            let mut test = self.read(id, test, "test", parameters)?;
            let (outcome, mismatch) = Outcome::of(&mut gold, &mut test, parameters);
            mismatch.iter().try_for_each(|cause| self.complain(id, cause, parameters))?;
            self.report += &report::row(id, &outcome);
            if parameters.lists_brackets {
                self.report += &report::listing(&gold, &test);
            }
            outcomes.push(outcome);
        }
        if test.len() > gold.len() {
            let cause = "Number of lines unmatch (too many lines in test file)";
            self.complain(gold.len() + 1, cause, parameters)?;
        }
        self.report += &report::totals(&outcomes, parameters.cutoff);
        Ok(())
    }

    fn read<'a>(
        &mut self,
        id: usize,
        text: &'a str,
        side: &str,
        parameters: &Parameters,
    ) -> Result<Line<'a>, String> {
        let line = Line::read(text, parameters);
        line.errors.iter().try_for_each(|cause| self.complain(id, cause, parameters))?;
        if line.has_stray_text {
            self.complaints.push(format!("{id} : Reading sentence"));
            return Err(format!(
                "line {id} of the {side} file has text outside `(TAG word)`, so evalb gives up"
            ));
        }
        let size = line.terminals.len().max(line.brackets.len());
        if size > EVALB_ARRAYS || text.len() > EVALB_LINE_BYTES {
            self.oversized_line.get_or_insert(id);
        }
        Ok(line)
    }

    /// evalb puts up with one error more than MAX_ERROR says.
    fn complain(&mut self, id: usize, cause: &str, parameters: &Parameters) -> Result<(), String> {
        let earlier = self.complaints.len() as isize;
        self.complaints.push(format!("{id} : {cause}"));
        match parameters.most_errors {
            Some(most) if earlier > most => Err(format!(
                "at line {id} there are more than MAX_ERROR {most} errors, so evalb gives up; \
                 raise it in the --params file"
            )),
            _ => Ok(()),
        }
    }
}
