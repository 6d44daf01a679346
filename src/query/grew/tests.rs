use proptest::prelude::*;

use crate::formats::{Columns, Document, Format};
use crate::query::{Query, TooCostly, on_one_line};
use crate::treebank::Annotation;
use crate::treebank::testing::{corpus, seeded};

/// The edge from `boat` to `sank` crosses the one from `saw` to `today`.
const SENTENCE: &str = "# newpar
# sent_id = quay-7
# text = Our crew saw a small old boat today that sank.
1 Our we PRON PRP$ Number[psor]=Plur|Poss=Yes 2 nmod:poss _ _
2 crew crew NOUN NN Number=Sing 3 nsubj _ Start=12.5
3 saw see VERB VBD Mood=Ind|Tense=Past 0 root _ _
4 a a DET DT _ 7 det _ Number=One
5 small small ADJ JJ Degree=Pos 7 amod _ _
6 old old ADJ JJ Degree=Pos 7 amod _ Gloss=50%/(a)
7 boat boat NOUN NN Number=Sing 3 obj _ _
8 today today NOUN _ Number=Sing 3 obl:tmod@x _ _
9 that that PRON WDT PronType=Rel 10 nsubj _ _
10 sank sink VERB VBD Tense=Past 7 acl:relcl _ SpaceAfter=No
11 . . PUNCT . _ 3 punct _ _
";

fn graph(text: &str) -> Annotation {
    let format = Format::Conllu(Columns::default());
    format.read_sentence(&text.replace(' ', "\t")).unwrap().unwrap()
}

/// Words with these heads.
fn headed(heads: impl IntoIterator<Item = impl ToString>) -> Annotation {
    let rows = heads.into_iter().enumerate();
    let row = |(at, head): (usize, String)| format!("{} w _ _ _ _ {head} dep _ _\n", at + 1);
    graph(&rows.map(|(at, head)| row((at, head.to_string()))).collect::<String>())
}

fn parsed(request: &str) -> Query {
    Query::parse(request).unwrap_or_else(|error| panic!("{error}"))
}

/// Checks each request's matchings, written as their words with `+` between. `0` has no words.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let sentence = graph(SENTENCE);
    let words = sentence.words();
    for &(text, expected) in cases {
        let request =
            if text.contains('{') { text.into() } else { format!("pattern {{ {text} }}") };
        let matches = parsed(&request).matches(&sentence, SENTENCE).unwrap();
        let shown = matches.iter().map(|found| match found.nodes.is_empty() {
            true => "0".to_owned(),
            false => Vec::from_iter(found.nodes.iter().map(|&at| words[at])).join("+"),
        });
        assert_eq!(Vec::from_iter(shown).join(" "), expected, "{request}");
    }
}

#[test]
fn node_clauses_ask_of_columns_features_and_misc() {
    check(&[
        ("X [lemma=see|\"sink\", upos=VERB,]", "saw sank"),
        ("X [xpos=\"PRP$\"]", "Our"),
        ("X [upos, !xpos]", "today"),
        ("X [Tense, !Mood]", "sank"),
        ("X [Mood=*]", "saw"),
        ("X [Number<>Sing|Plur]", "a"),
        ("X [__MISC__Number]", "a"),
        ("X [SpaceAfter=No]", "sank"),
        ("X [Number__psor=Plur, Number[psor]=Plur, !Number, wordform=Our]", "Our"),
        ("X [upos=DET]|[upos=PRON, Poss]", "Our a"),
        ("X [upos=NOUN]; X [lemma<>crew]", "boat today"),
        ("X [upos=VERB]; !X.Mood", "sank"),
        ("X []; X.Start > 12; X.Start <= 12.5", "crew"),
        ("X [Start=12.5]", "crew"),
    ]);
}

#[test]
fn each_dialect_of_regular_expression_matches_whole_values() {
    check(&[
        (r#"X [form=re"sa"]"#, ""),
        (r#"X [form=re"sa.*"]"#, "saw sank"),
        (r#"X [form=re"saw\|a"]"#, "saw a"),
        (r#"X [form=re"saw\\|a"]"#, "saw a"),
        (r#"X [form=re"saw|a"]"#, ""),
        (r#"X [Gloss=re"50%/(a)"]"#, "old"),
        (r#"X [form=re"\(b\|th\)o+?[^]b-s]t"]"#, "boat that"),
        (r#"X [form=re"\."]"#, "."),
        ("X [form=/our|a/]", "a"),
        ("X [form=/our|a/i]", "Our a"),
        (r"X [Gloss=/\d+%\/.*/]", "old"),
        ("X [upos=ADJ]; X.lemma <> /s.*/", "old"),
    ]);
}

#[test]
fn edge_clauses_ask_of_labels_and_their_parts() {
    check(&[
        ("X -[nsubj|obj]-> Y", "saw+crew saw+boat sank+that"),
        ("X -[nmod]-> Y", ""),
        ("X-[nmod:poss]->Y", "crew+Our"),
        ("X [form=boat]; X -[^amod|det]-> Y", "boat+sank"),
        ("X -[re\"ob.*\"]-> Y", "saw+boat saw+today"),
        ("X -[1=nmod|acl]-> Y", "crew+Our boat+sank"),
        ("X -[2<>poss, !deep, !enhanced]-> Y", "boat+sank"),
        ("X -[1=obl, 2=tmod, deep=*]-> Y", "saw+today"),
        ("X -[amod]-> *", "boat"),
        ("* -[nsubj]-> X", "crew that"),
        ("X [upos=NOUN]; Y [upos=PRON]; X ->> Y", "crew+Our boat+that"),
        ("e: X -> Y; f: Z -> W; e.label = f.label; Y << W", "saw+crew+sank+that"),
        ("e.2 = poss; e: X -> Y", "crew+Our"),
    ]);
}

#[test]
fn the_anchor_is_a_node_but_no_word() {
    check(&[
        ("X -[root]-> Y", "saw"),
        ("X [!upos]", "0"),
        ("X [form=\"__0__\"]; X < Y", "Our"),
        ("pattern { X [] } without { * -> X }", "0"),
        ("X [upos]; X -[root]-> Y", ""),
    ]);
    let found = parsed("pattern { }").matches(&graph(SENTENCE), "").unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|found| found.root)), [2]);
}

#[test]
fn constraints_compare_places_and_values() {
    check(&[
        ("X [upos=ADJ]; X < Y", "small+old old+boat"),
        ("X [upos=DET]; X > Y", "a+saw"),
        ("X [upos=VERB]; Y [upos=PRON]; X >> Y", "saw+Our sank+Our sank+that"),
        ("X [upos=VERB]; Y []; X.Tense = Y.Tense", "saw+sank sank+saw"),
        ("X [form=crew]; Y []; X.Number <> Y.Number", "crew+a"),
        ("X -> Y; delta(X, Y) = -3", "boat+a"),
        ("X [upos]; X -> Y; length(X,Y) = 3", "boat+a boat+sank"),
        ("e: X -> Y; e.length >= 5", "saw+today saw+."),
        ("e: X -> Y; f: Z -> W; e >< f; X << Z", "saw+today+boat+sank"),
        ("e: X -> Y; f: Z -[acl:relcl]-> W$; e << f", "sank+that+boat+sank"),
        ("e: X -[nsubj]-> Y; f: Z -[det]-> W; e <> f", "saw+crew+boat+a sank+that+boat+a"),
        ("X []; e: N -[det]-> D; X << e", "small+boat+a old+boat+a"),
    ]);
}

#[test]
fn matching_is_injective_unless_a_name_ends_in_a_dollar() {
    check(&[
        ("N -[amod]-> A; N -[amod]-> B", "boat+small+old boat+old+small"),
        ("N -[amod]-> A; N -[amod]-> B; A.__id__ < B.__id__", "boat+small+old"),
        ("N -[det]-> A; N -[det]-> B$", "boat+a+a"),
        ("pattern { N -[det]-> A } without { N -[det]-> B }", "boat+a"),
        ("pattern { N -[det]-> A } without { N -[det]-> B$ }", ""),
        ("pattern { N -[det]-> A } without { N -[det]-> * }", ""),
    ]);
}

#[test]
fn filters_stand_alone_and_add_no_matchings() {
    check(&[
        ("pattern { N [upos=NOUN] } with { N -> A }", "crew boat"),
        ("pattern { N [upos=NOUN] } with { N -[det]-> A } with { N -[amod]-> A }", "boat"),
        ("pattern { N [upos=NOUN] } without { N -[det]-> A; N -[1=nmod]-> B }", "crew boat today"),
        ("without { N -[det]-> A } without { N -[1=nmod]-> A } pattern { N [upos=NOUN] }", "today"),
        ("pattern { N [upos=NOUN] } pattern { N -[det]-> D }", "boat+a"),
        ("without { X [upos=INTJ] }", "0"),
        ("% Verbs\npattern { % of {any} kind\n V [upos=VERB]\n V -[obj]-> O\n} % end", "saw+boat"),
    ]);
}

#[test]
fn global_asks_of_comments_and_of_the_shape() {
    check(&[
        ("global { sent_id = \"a\"|\"quay-7\"; newpar = *; !newdoc }", "0"),
        ("global { sent_id <> \"quay-7\" }", ""),
        ("global { genre <> news }", ""),
        (r#"global { text = re".*\bold\b.*" } pattern { X [Poss] }"#, "Our"),
        ("global { is_not_projective; is_tree }", "0"),
    ]);
    for (heads, expected) in [
        ("2 0 2", "projective tree forest"),
        ("3 0 2", "tree forest"),
        ("0 _ 9", "projective forest"),
        ("2 1 0", "projective cyclic"),
        ("1", "projective cyclic"),
    ] {
        let has = |shape: &&str| {
            let count = |prefix| {
                let request = parsed(&format!("global {{ {prefix}{shape} }}"));
                request.count(&headed(heads.split(' ')), "").unwrap()
            };
            assert_eq!(count("is_") + count("is_not_"), 1);
            count("is_") == 1
        };
        let shapes = ["projective", "tree", "forest", "cyclic"].into_iter().filter(has);
        assert_eq!(Vec::from_iter(shapes).join(" "), expected, "{heads}");
    }
}

#[test]
fn what_is_not_understood_is_refused_at_its_place() {
    // `§` stands where the caret is to be.
    for (marked, cause) in [
        ("pattern { X [upos=VERB §Mood=Ind] }", "`,` or `]`"),
        ("pattern { X [] §Y [] }", "`;` or `}`"),
        ("pattern { X []§", "`}`"),
        ("pattern { X [] } §commands { del_node X }", "`without`"),
        ("pattern { X []; X << §Y }", "not declared"),
        ("pattern { X [] } with { Y [] } with { §Y.upos = X }", "not declared"),
        ("pattern { X []; X.lemma = §lexicon.verb }", "not declared"),
        ("pattern { X [lemma=§Y.lemma] }", "clause of its own"),
        ("pattern { e: X -> Y; §e: Y -> Z }", "already"),
        ("pattern { e: X -> Y; §X >< e }", "an edge is needed"),
        ("pattern { X -[§E:nsubj]-> Y }", "enhanced"),
        ("pattern { X -[1=obj, §enhanced=yes]-> Y }", "enhanced"),
        ("pattern { X -[1=obj, 2§]-> Y }", "`=` or `<>`"),
        ("pattern { X -[§nsubj.*]-> Y }", "regular expression"),
        ("pattern { X [§textform=du] }", "not supported"),
        ("pattern { X [§pos=NN] }", "xpos"),
        (r#"pattern { X [form=§re"\(a\)\1"] }"#, "back-references"),
        (r#"pattern { X [form=§re"\d"] }"#, "/…/"),
        (r#"pattern { X [form=§re"\(a"] }"#, "bad regular expression"),
        ("pattern { X [form=/a/§g] }", "flag"),
        ("pattern { X -> Y; delta(X,Y) = §far }", "number"),
        ("global { §is_projektive }", "not a shape"),
    ] {
        let error = Query::parse(&marked.replace('§', "")).unwrap_err();
        assert!(error.cause.contains(cause), "{error}");
        assert_eq!(Some(error.column), marked.find('§'), "{error}");
    }
    assert!(Query::parse(&format!("pattern {{ {} }}", "X [];".repeat(100_000))).is_err());
}

#[test]
fn grews_keywords_are_still_words_to_tregex_and_semgrex() {
    for pattern in ["with", "without > IN", "pattern <... { A ; B }", "{word:global}"] {
        assert!(!parsed(pattern).is_grew(), "{pattern}");
    }
    assert!(parsed("global{is_tree}").is_grew());
}

#[test]
fn a_request_is_put_on_one_line_without_its_comments() {
    let request = "% a\npattern { X [form=\"%\"|/%/] } % b \"\nwithout { X < Y }";
    assert_eq!(on_one_line(request), " pattern { X [form=\"%\"|/%/] } without { X < Y }");
    assert_eq!(on_one_line("/(.)/#1%v < A"), "/(.)/#1%v < A");
}

#[test]
fn long_sentences_are_quick_and_endless_requests_are_stopped() {
    let chain = headed(0..5000);
    assert_eq!(parsed("pattern { A []; B []; C []; A -> B; B < C }").count(&chain, ""), Ok(4999));
    assert_eq!(parsed("pattern { A []; B []; C [upos] }").count(&chain, ""), Ok(0));
    assert_eq!(parsed("pattern { A []; B []; C [] }").matches(&chain, ""), Err(TooCostly));
    assert_eq!(parsed("pattern { A ->> B; B ->> A }").count(&chain, ""), Err(TooCostly));
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_damaged_request_never_panics(cut in 0..170usize, noise in "[ -~é\n]{0,3}") {
        let text = r#"pattern{e:X-[1=a,!2]->Y$;X[a__b<>"c"|re"\(d[^-e]\)*",!f]|[g=/h/i];X<<e;
            delta(X,Y$)>=-1}without{*-[^a|b]->X;X.a=Y$.b;X->>Z}global{is_tree;!a;b="c"} % d"#;
        let at = cut.min(text.len());
        let damaged = format!("{}{noise}{}", &text[..at], text.get(at + 1..).unwrap_or(""));
        match Query::parse(&on_one_line(&damaged)).and(Query::parse(&damaged)) {
            Ok(query) => prop_assert!(query.matches(&graph(SENTENCE), SENTENCE).is_ok()),
            Err(error) => prop_assert!(error.column <= error.text.chars().count()),
        }
    }

    #[test]
    fn a_graph_is_projective_unless_edges_cross(heads in prop::collection::vec(0..9usize, 1..9)) {
        let sentence = headed(heads);
        let count = |request| parsed(request).count(&sentence, "").unwrap();
        let crossings = count("pattern { e: A -> B; f: C -> D; e >< f }");
        prop_assert_eq!(count("global { is_projective }") == 1, crossings == 0);
    }
}

/// Each count comes from a plain loop in Python that shares no code with this.
#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn the_counts_on_ewt_are_those_of_a_plain_script() {
    let text = std::fs::read_to_string(corpus("data/ewt/dev.conllu")).unwrap();
    let document = Document::from_text("dev", &text);
    for row in include_str!("ewt-counts.tsv").lines() {
        let (expected, request) = row.split_once('\t').unwrap();
        let query = parsed(request);
        let counts = document.sentences().iter().map(|sentence| {
            query.count(sentence.annotation().unwrap(), sentence.source()).unwrap()
        });
        assert_eq!(counts.sum::<usize>().to_string(), expected, "{request}");
    }
}
