use insta::assert_snapshot;
use ratatui::backend::TestBackend;

use super::*;
use crate::model::{Recipe, TrainingOptions};
use crate::workbench::Pane;
use crate::workbench::commands::all;
use crate::workbench::testing::{HIGH, LOW, SAMPLE, model, open, trained};

const JAPANESE: &str = "* 2D\n漁師 りょうし 漁師 名詞 6 普通名詞 1 * 0 * 0\nが が が 助詞 9 格助詞 1 * 0 * 0\n\
    * 2D\n港 みなと 港 名詞 6 普通名詞 1 * 0 * 0\nへ へ へ 助詞 9 格助詞 1 * 0 * 0\n\
    * -1D\n戻る もどる 戻る 動詞 2 * 0 子音動詞ラ行 10 基本形 2\nEOS\n";

pub(super) fn app(workbench: Workbench) -> App {
    App::new(workbench, Theme::load("dark", None, Colours::True).unwrap(), false)
}

pub(super) fn screen(app: &mut App, columns: u16, rows: u16) -> String {
    let mut terminal = ratatui::Terminal::new(TestBackend::new(columns, rows)).unwrap();
    terminal.draw(|frame| app.draw(frame)).unwrap();
    let line = |cells: &[ratatui::buffer::Cell]| {
        let mut line = String::new();
        for (x, cell) in cells.iter().enumerate() {
            if crate::workbench::drawing::width(&line) <= x {
                line += cell.symbol();
            }
        }
        line.trim_ascii_end().to_owned()
    };
    terminal
        .backend()
        .buffer()
        .content
        .chunks(usize::from(columns).max(1))
        .map(line)
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn compare_is_top_down_when_the_trees_fit() {
    let (workbench, _folder) = open(HIGH, Some(LOW), None);
    assert_snapshot!(screen(&mut app(workbench), 80, 24));
}

#[test]
fn compare_is_an_aligned_outline_when_they_do_not() {
    let predicted = SAMPLE.replacen("(PP-LOC (IN near)", "(ADVP (RB near)", 1);
    let (mut workbench, _folder) = open(SAMPLE, Some(&predicted), None);
    workbench.keys("g").answer("31");
    assert_snapshot!(screen(&mut app(workbench), 80, 24));
}

#[test]
fn in_ascii_a_plus_is_only_ever_a_sign() {
    let (mut workbench, _folder) = open(HIGH, Some(LOW), None);
    workbench.compare.layout = Some(crate::workbench::Layout::Outline);
    let mut app = App { is_ascii: true, ..app(workbench) };
    let screen = screen(&mut app, 80, 24);
    assert!(screen.matches('+').count() == 1 && screen.contains("` +NP"), "{screen}");
}

#[test]
fn sentences_show_their_state_and_their_matches() {
    let (mut workbench, _folder) = open(SAMPLE, Some(SAMPLE), None);
    workbench.keys("a ! w h y enter S 1 /").answer("PP < (IN < with|at)");
    assert_snapshot!(screen(&mut app(workbench), 80, 24));
}

#[test]
fn japanese_lines_up() {
    let (workbench, _folder) = open(JAPANESE, Some(&JAPANESE.replacen("2D", "1D", 1)), None);
    assert_snapshot!(screen(&mut app(workbench), 80, 24));
}

#[test]
fn a_bad_pattern_gets_a_caret() {
    let (mut workbench, _folder) = open(HIGH, None, None);
    workbench.keys("/").answer("NP < (PP");
    assert_snapshot!(screen(&mut app(workbench), 80, 24));
}

#[test]
fn a_click_puts_the_cursor_on_what_was_drawn_there() {
    let (workbench, _folder) = open(HIGH, Some(LOW), None);
    let mut app = app(workbench);
    let drawn = screen(&mut app, 80, 24);
    let (row, line) = drawn.lines().enumerate().find(|(_, line)| line.contains("+NP")).unwrap();
    let column = line[..line.find("+NP").unwrap()].chars().count();
    let kind = MouseEventKind::Down(MouseButton::Left);
    app.point(MouseEvent {
        kind,
        column: column as u16,
        row: row as u16,
        modifiers: event::KeyModifiers::NONE,
    });
    assert_eq!(
        (app.workbench.compare.pane, app.workbench.pointed()),
        (Pane::Other, "NP seals on ice".into())
    );
}

#[test]
fn a_drag_selects_sisters_and_a_right_click_attaches_them() {
    let (workbench, _folder) = open(LOW, None, None);
    let mut app = app(workbench);
    let mut mouse = |kind, text: &str| {
        let drawn = screen(&mut app, 80, 24);
        let (row, line) =
            drawn.lines().enumerate().skip(3).find(|(_, line)| line.contains(text)).unwrap();
        let column = line[..line.find(text).unwrap()].chars().count() as u16;
        app.point(MouseEvent {
            kind,
            column,
            row: row as u16,
            modifiers: event::KeyModifiers::NONE,
        });
    };
    mouse(MouseEventKind::Down(MouseButton::Left), "IN");
    mouse(MouseEventKind::Drag(MouseButton::Left), "ice");
    mouse(MouseEventKind::Down(MouseButton::Right), "VP");
    assert!(
        app.workbench.on_disk(0).ends_with("(NP (NNS seals))) (IN on) (NP (NN ice)))))"),
        "{}",
        app.workbench.on_disk(0)
    );
}

#[test]
fn control_characters_in_a_file_name_never_reach_the_screen() {
    let (workbench, folder) = open(HIGH, None, None);
    let path = folder.path().join("a\u{9b}2J\u{7f}.mrg");
    std::fs::write(&path, "( (S (NN a)\n").unwrap();
    let sources = Sources { paths: vec![path], ..workbench.corpus.sources.clone() };
    let screen = screen(&mut app(crate::workbench::testing::start(sources, None)), 160, 50);
    assert!(
        screen.contains("a�2J�.mrg:1") && !screen.contains(|c: char| c.is_control() && c != '\n'),
        "{screen}"
    );
}

#[test]
fn control_characters_never_reach_the_screen() {
    let (workbench, _folder) =
        open(&format!("{SAMPLE}\n{}", HIGH.replace("seals", "se\u{9b}2J\u{7f}als")), None, None);
    let mut app = app(workbench);
    for keys in ["1 G", "2"] {
        app.workbench.keys(keys);
        let screen = screen(&mut app, 80, 24);
        assert!(
            screen.contains("se�2J�als") && !screen.contains(|c: char| c.is_control() && c != '\n'),
            "{screen}"
        );
    }
}

/// Random keys on every kind of treebank, drawn at several sizes, in ASCII.
#[test]
fn no_keys_and_no_size_cause_a_panic() {
    let mut keys: Vec<_> =
        all().flat_map(|(_, command)| command.keys.split_ascii_whitespace()).collect();
    // These reach outside the test's folder, or take long.
    keys.retain(|key| {
        !["O", "ctrl-o", "M", "T", ":", "ctrl-s", "ctrl-e", "alt-p", "f2"].contains(key)
    });
    keys.extend(["enter", "esc", "down", "2", "d", "1"].repeat(6));
    let trees = SAMPLE.split("\n\n").skip(4).step_by(9).collect::<Vec<_>>().join("\n");
    let treebanks = [
        &trees,
        "Fog lifted at dawn.\nWe left.\n",
        "Fog/NN lifted/VBD\nWe/PRP left/VBD\n",
        JAPANESE,
        "( (S (NN a)\n(())\n( (S (NP b c)))\n",
        "",
    ];
    let mut random = fastrand::Rng::with_seed(1995);
    for text in treebanks {
        let (workbench, _folder) = open(text, None, Some(model()));
        let mut app = app(workbench);
        app.is_ascii = text.is_ascii();
        for _ in 0..120 {
            let key = keys[random.usize(..keys.len())];
            if app.workbench.screens.current() != crate::workbench::Screen::Model || key != "e" {
                app.workbench.keys(key);
            }
            let (columns, rows) =
                [(80, 24), (80, 24), (160, 50), (random.u16(..130), random.u16(..40))]
                    [random.usize(..4)];
            let screen = screen(&mut app, columns, rows);
            assert!(screen.is_ascii() || !app.is_ascii, "{screen}");
            assert!(!app.workbench.said().contains("background job"), "{screen}");
        }
    }
}

#[test]
fn a_cell_of_the_matrix_is_explained_and_sets_the_head() {
    let sample = include_str!("../../assets/sample.knp");
    let model = trained(sample, &TrainingOptions::of(Recipe::Haruno));
    let (workbench, _folder) = open(JAPANESE, None, Some(model));
    let mut app = app(workbench);
    app.workbench.point(Pane::Own, "漁師が").keys("x left");
    assert!(screen(&mut app, 80, 24).contains("% for each head"));
    let [title, ..] = app.workbench.why.panel.as_ref().unwrap().titles();
    assert!(title.contains("港へ"), "{title}");
    assert!(app.workbench.keys("enter").on_disk(0).contains("* 1D"));
    assert!(app.workbench.keys("down left enter").said().contains("cycle"));
}

#[test]
fn an_empty_node_shows_its_pattern_and_a_pattern_opens_its_matches() {
    let (workbench, _folder) = open(SAMPLE, None, Some(model()));
    let mut app = app(workbench);
    app.workbench.keys("g").answer("5").point(Pane::Own, "NP *-1");
    assert!(screen(&mut app, 80, 24).contains("stands for the NP-SBJ-1 “The nets”"));
    assert!(screen(&mut app, 160, 50).contains("matches in training"));
    assert!(app.workbench.lit(Pane::Own).len() > 2);
    app.workbench.keys("5");
    assert!(screen(&mut app, 80, 24).contains("-NONE-"));
    assert!(app.workbench.keys("enter").results.list().unwrap().title.starts_with("right matches"));
}

#[test]
fn hebrew_reads_from_the_right_unless_the_terminal_sees_to_that() {
    let (mut workbench, _folder) =
        open("( (S (NP (NN ילד)) (VP (VB ישן) (CD 12)) (. .)))", None, None);
    assert_eq!(workbench.point(Pane::Own, "NN ילד").keys("left").pointed(), "VB ישן");
    let mut app = app(workbench);
    let own = screen(&mut app, 80, 24);
    assert!(own.lines().nth(1).unwrap().ends_with("    . 12 ןשי דלי"), "{own}");
    let words = own.lines().rfind(|line| line.contains("ןשי")).unwrap();
    assert_eq!(Vec::from_iter(words.split_whitespace()), ["│", ".", "12", "ןשי", "דלי", "│"]);
    app.bidi = Bidi::Terminal;
    assert!(screen(&mut app, 80, 24).contains("ילד ישן 12 ."));
}
