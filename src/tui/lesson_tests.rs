//! The tutorial, followed from its first step to its last in the smallest window.

use super::App;
use super::tests::{app, screen};
use crate::workbench::Workbench;
use crate::workbench::testing::{HIGH, open};

/// Checks that a step is on screen with all its words, and then does what it says.
fn follow(app: &mut App, title: &str, deed: impl FnOnce(&mut Workbench)) {
    let lesson = app.workbench.tutor.lesson(&app.workbench.keymap).unwrap();
    assert_eq!(lesson.title, title, "{}", screen(app, 80, 24));
    let drawn = screen(app, 80, 24);
    assert!(lesson.text.split(' ').all(|word| drawn.contains(word)), "{drawn}");
    deed(&mut app.workbench);
    if app.workbench.tutor.lesson(&app.workbench.keymap).unwrap().text.starts_with("Right!") {
        app.workbench.keys("f2");
    }
}

#[test]
fn each_step_waits_for_its_own_deed() {
    let (mut workbench, folder) = open(HIGH, None, None);
    workbench.keys("f2");
    let app = &mut app(workbench);
    follow(app, "Moving", |own| _ = own.keys("down"));
    follow(app, "Moving", |own| _ = own.keys("end left"));
    follow(app, "Jumping", |own| _ = own.keys("d").letter("DT The"));
    follow(app, "Accepting", |own| _ = own.keys("a"));
    follow(app, "Undoing", |own| _ = own.keys("u"));
    follow(app, "Likely fixes", |own| _ = own.keys("d 1"));
    follow(app, "Labels", |own| _ = own.keys("d").letter("ADJP a whale").keys("r").answer("VP"));
    assert!(screen(app, 80, 24).contains("not quite it"));
    follow(app, "Labels", |own| _ = own.keys("u r 1"));
    follow(app, "Attaching", |own| {
        _ = own.keys("d").letter("PP with mushrooms").keys("m").letter("NP noodles")
    });
    follow(app, "Adding a bracket", |own| {
        _ = own.keys("d").letter("DT the").keys("w").letter("NNS oars").keys("1")
    });
    follow(app, "Removing a bracket", |own| _ = own.keys("d").letter("ADJP rope").keys("x"));
    follow(app, "Repeating", |own| _ = own.keys("d").letter("ADJP pilot").keys("&"));
    follow(app, "Function tags", |own| {
        _ = own.keys("d").letter("PP by the door").keys("-").answer("loc")
    });
    follow(app, "Asking why", |own| _ = own.keys("y"));
    // No other screen minds the rows that the step takes.
    for key in ["1", "3", "4", "enter", "5", "?", "esc", "2"] {
        app.workbench.keys(key);
        screen(app, 80, 24);
    }
    follow(app, "Reading why", |own| _ = own.keys("down esc"));
    follow(app, "Flagging", |own| _ = own.keys("!").answer("both?"));
    follow(app, "Searching", |own| _ = own.keys("/").answer("@PP < (IN < with)"));
    let path = folder.path().join("out.mrg");
    follow(app, "Exporting", |own| {
        _ = own.keys("ctrl-e enter enter ctrl-u").answer(path.to_str().unwrap())
    });
    follow(app, "That is all", |_| assert!(path.exists()));
}

#[test]
fn it_is_mentioned_on_the_first_screen_only() {
    let (mut workbench, _folder) = open(HIGH, None, None);
    let said = [(); 2].map(|()| {
        workbench.notices.clear();
        super::lesson::mention_once(&mut workbench);
        workbench.said().contains("tutorial")
    });
    assert_eq!(said, [true, false]);
}
