use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, thread};

use sha2::{Digest, Sha256};
use tempfile::TempDir;

use super::files::{CONFIG, WEIGHTS};
use super::quantized::Linear;
use super::testing::{WIDTH, tiny_encoder, write_encoder};
use super::*;
use crate::learn::Cancelled;

const COMMIT: &str = "0123456789abcdef0123456789abcdef01234567";

fn cosine(a: &[f32], b: &[f32]) -> f32 {
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()
}

#[test]
fn bytes_multiply_nearly_as_floats_do_even_beside_an_outlier() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut matrix = |height: usize| Matrix {
        width: 70,
        cells: (0..70 * height).map(|_| random.f32() - 0.4).collect(),
    };
    let (mut weights, mut inputs) = (matrix(21), matrix(5));
    weights.rows_mut().for_each(|row| row[9] = 0.0);
    inputs.row_mut(2)[9] = 500.0;
    inputs.row_mut(4).fill(0.0);
    let exact = Matrix::product(inputs.view(), weights.transposed());
    let rounded = Linear::new(&weights, vec![1.0; 21]).apply(&inputs);
    for (exact, rounded) in exact.cells.iter().zip(rounded.cells) {
        assert!((exact + 1.0 - rounded).abs() < 0.03, "{exact} {rounded}");
    }
}

#[test]
fn windows_keep_each_word_once_and_fit() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let room = random.usize(2..40);
        let lengths =
            Vec::from_iter((0..random.usize(..60)).map(|_| random.usize(1..=room.min(9))));
        let windows = windows(&lengths, room);
        assert!(windows.iter().flat_map(|own| own.1.clone()).eq(0..lengths.len()));
        for (read, kept) in windows {
            assert!(read.start <= kept.start && kept.end <= read.end);
            assert!(lengths[read].iter().sum::<usize>() <= room);
        }
    }
}

#[test]
fn any_words_get_a_vector_each() {
    let (encoder, _folder) = tiny_encoder();
    let endless = "a".repeat(100_000);
    let mut words = vec!["", "ᚠᚢᚦ", "😀", "[SEP]", &endless, "-LRB-", "("];
    words.extend(["fog", "lifted"].repeat(60));
    let rows = encoder.rows(&words).unwrap();
    assert_eq!(rows.len(), words.len());
    for row in &rows {
        assert!(row.len() == WIDTH && cosine(row, row) > 0.99, "{row:?}");
    }
    assert!(cosine(&rows[5], &rows[6]) > 0.9 && cosine(&rows[125], &rows[7]) > 0.9);
    assert!(cosine(&rows[7], &rows[8]) < 0.9);
    assert!(encoder.rows(&[]).unwrap().is_empty());
}

#[test]
fn faulty_files_and_another_encoder_are_refused_by_name() {
    let (encoder, folder) = tiny_encoder();
    let (path, name) = (folder.path(), folder.path().to_str().unwrap());
    let refusal = |spoil: &dyn Fn()| {
        write_encoder(path, 1);
        spoil();
        Encoder::open(name, &Silent).unwrap_err().to_string()
    };
    let reconfigured = |from: &str, to: &str| {
        let text = fs::read_to_string(path.join(CONFIG)).unwrap();
        fs::write(path.join(CONFIG), text.replace(from, to)).unwrap();
    };
    let cut =
        || fs::write(path.join(WEIGHTS), &fs::read(path.join(WEIGHTS)).unwrap()[..9000]).unwrap();
    assert!(
        refusal(&cut)
            .ends_with("model.safetensors: this is no safetensors file, or it is cut short")
    );
    assert!(refusal(&|| reconfigured("bert", "gpt2")).contains("config.json: the model is a gpt2"));
    assert!(refusal(&|| reconfigured("16", "24")).contains("does not fit config.json"));
    assert!(refusal(&|| reconfigured("heads\":2", "heads\":0")).contains("do not fit together"));
    let pickled = || fs::rename(path.join(WEIGHTS), path.join("pytorch_model.bin")).unwrap();
    assert!(refusal(&pickled).contains("is a pickle"));

    write_encoder(path, 2);
    let refused = Encoder::of(encoder.identity().clone()).load(&Silent).unwrap_err();
    assert!(refused.to_string().contains("not the encoder that the model was trained with"));
}

#[test]
fn kept_vectors_come_back_unless_damaged_and_stay_within_the_cap() {
    let folder = tempfile::tempdir().unwrap();
    let cache = |seed| DiskCache { folder: folder.path().into(), seed, most_bytes: 100 };
    let vectors = vec![f16::ONE; 20];
    cache(1).put(7, &vectors);
    assert_eq!([cache(1).get(7, 20), cache(2).get(7, 20)], [Some(vectors.clone()), None]);
    assert_eq!(cache(1).get(7, 19), None);
    (0..5).for_each(|key| cache(1).put(key, &vectors));
    cache(1).trim();
    assert_eq!((0..8).filter_map(|key| cache(1).get(key, 20)).count(), 2);
}

#[test]
fn a_sentence_is_encoded_once() {
    let (encoder, _folder) = tiny_encoder();
    let [first, second] = [(); 2].map(|()| encoder.vectors(&["fog", "lifted"]).unwrap());
    assert!(Arc::ptr_eq(&first, &second));
}

#[derive(Clone, Copy, PartialEq)]
enum Serving {
    Whole,
    Cut,
    Altered,
}

/// A hub on this machine with the one model `tiny/bert`, and what it does with the weights.
struct MockHub {
    hub: Hub,
    serving: Arc<Mutex<Serving>>,
    _folder: TempDir,
}

fn answer(request: &str, files: &Path, address: &str, serving: Serving) -> Vec<u8> {
    let [method, path, ..] = request.split(' ').collect::<Vec<_>>()[..] else { return Vec::new() };
    let file = path.rsplit('/').next().unwrap();
    let mut body = fs::read(files.join(file)).unwrap_or_default();
    let hash: String = Sha256::digest(&body).iter().map(|byte| format!("{byte:02x}")).collect();
    let (length, commit) = (body.len(), format!("x-repo-commit: {COMMIT}"));
    let head = match path.split('/').nth(1).unwrap() {
        "older-name" => {
            format!("307 Moved\r\nlocation: {}", path.replace("older-name", "tiny/bert"))
        }
        "tiny" if file == WEIGHTS => format!(
            "302 Found\r\n{commit}\r\nx-linked-size: {length}\r\nx-linked-etag: \"{hash}\"\r\n\
            location: {address}/storage/{file}"
        ),
        "tiny" | "storage" => format!("200 OK\r\n{commit}"),
        _ => "404 Not Found".to_owned(),
    };
    let length = if head.starts_with("200") { length } else { 0 };
    body.truncate(if method == "GET" { length } else { 0 });
    match serving {
        Serving::Cut if file == WEIGHTS => body.truncate(length / 2),
        Serving::Altered if file == WEIGHTS => body.reverse(),
        _ => {}
    }
    let head = format!("HTTP/1.1 {head}\r\ncontent-length: {length}\r\nconnection: close\r\n\r\n");
    [head.into_bytes(), body].concat()
}

impl MockHub {
    fn new() -> Self {
        let (folder, listener) =
            (tempfile::tempdir().unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
        write_encoder(folder.path(), 1);
        let endpoint = format!("http://{}", listener.local_addr().unwrap());
        let serving = Arc::new(Mutex::new(Serving::Whole));
        let (files, address, shared) =
            (folder.path().to_owned(), endpoint.clone(), serving.clone());
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let request = Vec::from_iter(lines.take_while(|line| !line.is_empty())).join("\n");
                _ = stream.write_all(&answer(&request, &files, &address, *shared.lock().unwrap()));
            }
        });
        let (cache, patience) = (folder.path().join("hub"), Duration::from_secs(60));
        let hub = Hub { endpoint, cache, is_offline: false, token: None, patience };
        Self { hub, serving, _folder: folder }
    }

    fn snapshot(&self) -> PathBuf {
        self.hub.cache.join("models--tiny--bert/snapshots").join(COMMIT)
    }
}

#[derive(Default)]
struct Heard(Mutex<Vec<String>>);

impl Progress for Heard {
    fn stage(&self, name: &str, _: u64) {
        self.announce(name);
    }

    fn announce(&self, news: &str) {
        self.0.lock().unwrap().push(news.to_owned());
    }

    fn advance(&self, _: u64) -> Result<(), Cancelled> {
        Ok(())
    }
}

#[test]
fn a_download_says_its_size_first_and_then_works_offline() {
    let (mock, heard) = (MockHub::new(), Heard::default());
    let offline = Hub { is_offline: true, ..mock.hub.clone() };
    let refused = offline.snapshot("tiny/bert", Some(COMMIT), &heard).unwrap_err().to_string();
    assert!(refused.contains("HF_HUB_OFFLINE is set") && refused.contains("tokenizer.json"));
    assert!(refused.contains(mock.snapshot().to_str().unwrap()), "{refused}");

    let encoder = Encoder::open_from(mock.hub.clone(), "tiny/bert", &heard).unwrap();
    assert!(heard.0.lock().unwrap()[0].starts_with("downloading tiny/bert, 1 MB, into "));
    assert_eq!(encoder.identity().revision.as_deref(), Some(COMMIT));
    assert_eq!(
        Encoder::open_from(offline, "tiny/bert", &heard).unwrap().identity(),
        encoder.identity()
    );
    assert_eq!(heard.0.lock().unwrap().len(), 2);

    assert_eq!(mock.hub.snapshot("older-name", None, &Silent).unwrap().1, COMMIT);
    for (name, cause) in [("no/such", "has no such model"), ("../up", "is no folder")] {
        assert!(mock.hub.snapshot(name, None, &Silent).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn a_broken_download_leaves_nothing_that_looks_whole() {
    let mock = MockHub::new();
    for (serving, cause) in [(Serving::Cut, "broke off"), (Serving::Altered, "came damaged")] {
        *mock.serving.lock().unwrap() = serving;
        let refused = mock.hub.snapshot("tiny/bert", None, &Silent).unwrap_err().to_string();
        assert!(refused.contains(&format!("model.safetensors {cause}")), "{refused}");
        assert_eq!(files::lacking(&mock.snapshot()), [WEIGHTS]);
        assert_eq!(fs::read_dir(mock.snapshot()).unwrap().count(), 2);
    }
    *mock.serving.lock().unwrap() = Serving::Whole;
    assert_eq!(mock.hub.snapshot("tiny/bert", None, &Silent).unwrap().0, mock.snapshot());
}

#[test]
#[cfg_attr(not(real_encoder), ignore = "set TREEBENCH_DOWNLOADS to download an encoder of 91 MB")]
fn a_published_encoder_gives_the_vectors_that_transformers_gives() {
    // The first dimensions of each word's vector, as benches/encoder_vectors.py has them.
    let expected: [(&str, [f32; 8]); 4] = [
        ("Zoë", [0.069, -0.586, 0.148, 0.135, 0.203, -0.095, 0.384, -0.572]),
        ("東京", [-0.159, 0.589, 0.01, 0.092, -0.842, 0.32, -0.472, 0.121]),
        ("😀", [-0.091, 0.404, 0.062, 0.608, -1.175, 0.335, 1.217, -0.419]),
        ("sailed", [0.271, -0.057, 0.102, 0.062, -0.829, -0.182, -0.88, -0.019]),
    ];
    let encoder = Encoder::open("sentence-transformers/all-MiniLM-L6-v2", &Silent).unwrap();
    for (row, (word, expected)) in
        encoder.rows(&expected.map(|own| own.0)).unwrap().iter().zip(expected)
    {
        assert!(
            row.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.05),
            "{word}: {:?}",
            &row[..8]
        );
    }
}
