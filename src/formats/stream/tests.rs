use super::*;

fn streamed(bytes: &[u8]) -> (Document, Format, Vec<Passage>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let stream = Stream::open(file.path(), ReadOptions::default()).unwrap();
    let document = Document::read(&file, ReadOptions::default()).unwrap();
    (document, stream.format(), stream.map(Result::unwrap).collect())
}

#[test]
fn sentences_and_faults_are_those_of_the_document() {
    let (word, morpheme) =
        ("1\tRow\t_\t_\t_\t_\t0\troot\t_\t_\n", "風 かぜ 風 名詞 6 普通名詞 1 * 0 * 0 NIL\n");
    let conllu =
        format!("# note\n\n\n# sent_id = 1\n{word}# sent_id = 2\n{word}{word}\n{word}\n# end\n");
    let knp =
        format!("\n# S-ID:1\n* -1D\n{morpheme}# S-ID:2\n* -1D\n\n?\nEOS\n* -1D\n{morpheme}EOS");
    let plain = format!("# S-ID:1\n* -1D\n{morpheme}EOS\n* -1D\n?\nEOS\n\n* -1D\n{morpheme} EOS\n");
    let trees = "/* note */\n( (A a)\n  (B b))\n\n( (C c)\n( (D d))".to_owned();
    for text in [conllu, knp, plain, trees] {
        for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
            let (document, format, passages) = streamed(text.replace('\n', ending).as_bytes());
            assert_eq!((passages.len(), document.sentences().len()), (3, 3));
            for (passage, sentence) in passages.iter().zip(document.sentences()) {
                let read = passage.read(format);
                assert_eq!(
                    (passage.line, read.as_ref().err()),
                    (sentence.line(), sentence.fault())
                );
                assert_eq!(read.ok().flatten().as_ref(), sentence.annotation());
            }
        }
    }
}

#[test]
fn files_that_were_run_together_keep_their_sentences() {
    let sentences = [
        "1\tRow\t_\t_\t_\t_\t0\troot\t_\t_\n\n",
        "* -1D\nRow row Row 名詞 6 普通名詞 1 * 0 * 0 NIL\nEOS\n",
        "* 0 -1D\nRow row * 名詞 普通名詞 * * \t\nEOS\n",
        "Row\t名詞,普通名詞,*,*,Row,row,*\nEOS\n",
    ];
    for sentence in sentences {
        let [returns, windows] = ["\r", "\r\n"].map(|ending| sentence.replace('\n', ending));
        let text = format!("{}{returns}\u{feff}{windows}{sentence}", sentence.repeat(3));
        let (document, format, passages) = streamed(text.as_bytes());
        let read = Vec::from_iter(passages.iter().map(|own| own.read(format).unwrap().unwrap()));
        assert_eq!(read[0].words(), ["Row"]);
        assert_eq!(read, vec![read[0].clone(); 6], "{sentence}");
        assert!(document.annotations().eq(&read), "{sentence}");
    }
}

#[test]
fn rows_are_awaited_past_comments_but_prose_is_not() {
    let format = |first: &'static str, rest: &'static str| {
        let source = Box::new(Cursor::new(first).chain(Cursor::new(rest)));
        let stream = Stream::new(Path::new("-"), source, ReadOptions::default()).unwrap();
        (stream.format().kind(), stream.opening().text().len())
    };
    let row = "1\tRow\t_\t_\t_\t_\t0\troot\t_\t_\n\n";
    assert_eq!(format("# generator = UDPipe 2\n", row).0, AnnotationKind::Dependencies);
    assert_eq!(format("# A title\n", "More.\n"), (AnnotationKind::Words, 10));
}

#[test]
fn what_would_pass_for_prose_is_refused_by_name() {
    let cases = [
        ("\u{1b}$BIw\u{1b}(B\n", "--encoding iso-2022-jp"),
        ("  1\tRow\t_\t_\t_\t_\t0\troot\t_\t_\n", "CoNLL-U with indented lines"),
        ("  * -1D\n  風 かぜ 風 名詞 6 普通名詞 1 * 0 * 0 NIL\n  EOS\n", "KNP with indented lines"),
    ];
    for (text, cause) in cases {
        let source = Box::new(Cursor::new(format!("{text}\n").repeat(2)));
        let stream = Stream::new(Path::new("-"), source, ReadOptions::default());
        let error = stream.err().map(|error| error.to_string());
        assert!(error.as_ref().is_some_and(|error| error.contains(cause)), "{text}: {error:?}");
    }
}

#[test]
fn trees_are_awaited_past_empty_lines_and_a_banner() {
    for (first, lines) in [("\n", [1, 2].as_slice()), ("*x* banner\n", &[2])] {
        let source = Box::new(Cursor::new(first).chain(Cursor::new("( (A a))\n")));
        let stream = Stream::start(Path::new("-"), source, ReadOptions::default(), true).unwrap();
        assert_eq!(stream.format(), Format::Penn);
        assert_eq!(stream.map(|passage| passage.unwrap().line).collect::<Vec<_>>(), lines);
    }
}

#[test]
fn a_stray_return_ends_no_line_and_a_stray_byte_is_refused() {
    let bytes = [
        "fog\rlifted\n風が吹く\n港の灯台は".as_bytes(),
        b"\xff",
        "霧の深い夜にも光る\n".as_bytes(),
    ]
    .concat();
    let (_, format, passages) = streamed(&bytes);
    let faults: Vec<_> =
        passages.iter().map(|passage| passage.read(format).err().map(|fault| fault.line)).collect();
    assert_eq!(faults, [None, None, Some(3)]);
}
