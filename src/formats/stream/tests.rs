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
