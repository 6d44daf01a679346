//! What the tutorial teaches, in order. A command's name in braces stands for its key.

/// What must be so before the next step.
#[derive(Clone, Copy)]
pub enum Goal {
    /// The cursor is on the item that is described so.
    CursorOn(&'static str),
    /// The sentence is as the sample has it.
    Mended,
    Accepted,
    /// The sentence is accepted no longer.
    Undone,
    ReadingWhy,
    LeftWhy,
    Flagged,
    Searched,
    Exported,
    /// Nothing ends the last step.
    Free,
}

pub struct Step {
    pub title: &'static str,
    pub text: &'static str,
    /// Its sentence, by its place in the sample.
    pub sentence: usize,
    /// A part of that sentence, and the mistake that takes its place.
    pub mistake: Option<(&'static str, &'static str)>,
    pub goal: Goal,
    /// Where the cursor starts, as that item is described.
    pub cursor: Option<&'static str>,
}

impl Step {
    const fn from(self, cursor: &'static str) -> Self {
        Self { cursor: Some(cursor), ..self }
    }
}

const fn step(title: &'static str, sentence: usize, goal: Goal, text: &'static str) -> Step {
    Step { title, text, sentence, mistake: None, goal, cursor: None }
}

const fn mending(
    title: &'static str,
    sentence: usize,
    mistake: (&'static str, &'static str),
    text: &'static str,
) -> Step {
    Step { title, text, sentence, mistake: Some(mistake), goal: Goal::Mended, cursor: None }
}

#[rustfmt::skip]
pub static STEPS: [Step; 17] = [
    step("Moving", 1, Goal::CursorOn("NN dawn"),
        "This is a copy of the sample, so nothing can be spoiled. The cursor is the lit label, after ▸. \
        Move it with the arrow keys to the NN above “dawn”."),
    step("Jumping", 1, Goal::CursorOn("DT The"),
        "Jumping is quicker. Press {jump}, and a letter appears before every label. \
        Type the letter that stands before the DT of “The”."),
    step("Accepting", 1, Goal::Accepted,
        "This tree is right. Press {accept} to accept it. Every verdict and edit is saved at once, \
        in a journal beside the file, and the file itself never changes."),
    step("Undoing", 1, Goal::Undone,
        "That also went on to the next sentence. Press {undo} to take the verdict back."),
    mending("Likely fixes", 4, ("(VBN mended)", "(VBD mended)"),
        "“mended” has the wrong tag. Press {jump}: below the tree are the model's likeliest fixes. \
        ↓ previews each. Press the digit of the one that tags it VBN."),
    mending("Labels", 15, ("(NP (DT a) (NN whale))", "(ADJP (DT a) (NN whale))"),
        "“a whale” should be an NP. Jump to its ADJP with {jump} and its letter, and press {relabel}. \
        Then press the digit of NP, or type np and enter.").from("VBN seen"),
    mending("Attaching", 2,
        ("(NP (NP (NNS noodles)) (PP (IN with) (NP (NNS mushrooms))))",
        "(NP (NNS noodles)) (PP (IN with) (NP (NNS mushrooms)))"),
        "The mushrooms are in the noodles. In the Gold tree, jump to the PP and press {move}. \
        Letters show where it can go. Type the one before the NP of “noodles”.").from("NP noodles"),
    mending("Adding a bracket", 22, ("(NP (DT the) (NNS oars))", "(DT the) (NNS oars)"),
        "“the oars” lacks its NP. Jump to the DT and press {wrap}. Type the letter before the NNS, \
        to end the bracket there, and then choose NP.").from("PRT up"),
    mending("Removing a bracket", 18, ("(NN rope)", "(ADJP (NN rope))"),
        "“rope” needs no bracket of its own. Jump to its ADJP, and press {unwrap}.").from("VBZ sells"),
    mending("Repeating", 6, ("(NN pilot)", "(ADJP (NN pilot))"),
        "Here “pilot” has that mistake. Jump to its ADJP, and press {repeat} to repeat your last edit.")
        .from("DT the"),
    mending("Function tags", 11, ("(PP-LOC (IN by)", "(PP (IN by)"),
        "“by the door” is a place. Jump to its PP, press {function}, and choose LOC.").from("NP your boots"),
    step("Asking why", 3, Goal::ReadingWhy,
        "The panel at the foot says why the parser decided as it did at the cursor. \
        Press {why} to enlarge it.").from("NP noodles"),
    step("Reading why", 3, Goal::LeftWhy,
        "First comes the choice against its rival, and then the reasons. ↑↓ go through them, \
        and ←→ to other decisions. Press {back} when you have seen enough."),
    step("Flagging", 21, Goal::Flagged,
        "Are the relatives visiting, or being visited? When in doubt, press {flag}, \
        type a comment for your colleagues, and press enter."),
    step("Searching", 21, Goal::Searched,
        "Press {search}, type @PP < (IN < with) and press enter. That finds each PP that has “with”; \
        the @ lets it have a function tag."),
    step("Exporting", 0, Goal::Exported,
        "{next-result} goes to the next match. Now write the corrected treebank to a file: \
        press {export}, and answer each question with enter."),
    step("That is all", 0, Goal::Free,
        "{open-file} opens your own text or treebank. {palette} finds any command by a word, \
        and {help} lists every key. {quit} quits."),
];
