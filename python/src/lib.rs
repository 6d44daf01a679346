//! The native half of the Python module. `treebench/__init__.py` gives it its Python shape.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::{Value, json};
use treebench::{Annotation, PredictOptions, bindings};

/// As in the program, where it makes large treebanks open sooner.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

pyo3::create_exception!(treebench, Error, PyValueError, "A file, model or pattern was refused.");

fn refusal(error: impl Into<anyhow::Error>) -> PyErr {
    Error::new_err(format!("{:#}", error.into()))
}

#[pyclass(frozen)]
struct Analysis {
    annotation: Annotation,
    /// The sentence as its file has it, if it came from one.
    source: String,
    is_conllu: bool,
}

impl From<Annotation> for Analysis {
    fn from(annotation: Annotation) -> Self {
        Self { annotation, source: String::new(), is_conllu: false }
    }
}

#[pymethods]
impl Analysis {
    #[new]
    fn new(words: Vec<String>) -> Self {
        Annotation::Words(words).into()
    }

    fn words(&self) -> Vec<&str> {
        self.annotation.words()
    }

    fn tags(&self) -> Option<Vec<String>> {
        Some(self.annotation.tagged_words()?.into_iter().map(|word| word.tag).collect())
    }

    fn brackets(&self) -> Option<String> {
        self.annotation.phrases().map(ToString::to_string)
    }

    fn conllu(&self) -> String {
        let text =
            if self.is_conllu { &self.source } else { &bindings::to_conllu(&self.annotation) };
        text.lines().flat_map(|line| [line, "\n"]).chain(["\n"]).collect()
    }

    fn __str__(&self) -> String {
        self.annotation.to_string()
    }
}

#[pyclass(frozen)]
struct Model(treebench::Model);

#[pymethods]
impl Model {
    #[new]
    fn new(python: Python, name: PathBuf) -> PyResult<Self> {
        python.detach(|| treebench::Model::open(name).map(Self).map_err(refusal))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn tokenize(&self, text: &str) -> PyResult<Analysis> {
        bindings::tokenized(&self.0, text).map(Analysis::from).map_err(refusal)
    }

    fn parse(
        &self,
        python: Python,
        sentence: &Analysis,
        best: usize,
        bare: bool,
        gold_tags: bool,
    ) -> PyResult<Vec<(Analysis, f64)>> {
        let mut options = PredictOptions::default();
        (options.best, options.bare, options.gold_tags) = (best, bare, gold_tags);
        let parses = python.detach(|| self.0.parse(&sentence.annotation, &options));
        let parses = parses.map_err(refusal)?.into_iter();
        Ok(parses.map(|parse| (parse.annotation.into(), parse.log_probability)).collect())
    }

    /// The decisions as a JSON list.
    fn explain(&self, python: Python, sentence: &Analysis) -> String {
        python.detach(|| {
            let decisions = self.0.explain(&sentence.annotation);
            let described = decisions.iter().map(|own| json!([own.title, own.explain()]));
            described.collect::<Value>().to_string()
        })
    }
}

#[pyclass(frozen)]
struct Pattern(bindings::Pattern);

#[pymethods]
impl Pattern {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        bindings::Pattern::parse(text).map(Self).map_err(refusal)
    }

    fn matches(&self, sentence: &Analysis) -> PyResult<Vec<bindings::Matched>> {
        self.0.matches(&sentence.annotation, &sentence.source).map_err(refusal)
    }
}

type Placed = (Analysis, (PathBuf, usize));

#[pyfunction]
fn read(
    python: Python,
    paths: Vec<PathBuf>,
    original: bool,
) -> PyResult<(Vec<Placed>, Vec<String>)> {
    let (found, messages) = python.detach(|| bindings::read(&paths, original)).map_err(refusal)?;
    let placed = |bindings::Found { annotation, place, text, is_conllu }| {
        (Analysis { annotation, source: text, is_conllu }, place)
    };
    Ok((found.into_iter().map(placed).collect(), messages))
}

/// Runs the program, and returns its exit status.
#[pyfunction]
fn run(python: Python, arguments: Vec<OsString>) -> u8 {
    python.detach(|| bindings::run_with(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_class::<Analysis>()?;
    module.add_class::<Model>()?;
    module.add_class::<Pattern>()?;
    module.add_function(wrap_pyfunction!(read, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
