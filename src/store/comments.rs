//! The comments of sentences of CoNLL-U, as an export would write them.

use super::treebank::{Place, Treebank};
use crate::formats::part_id;
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::comments::{Comments, ID, key, value};

impl Treebank {
    /// The comments of a sentence, if it had this analysis.
    pub fn comments(&self, index: usize, graph: &DependencyGraph) -> Comments {
        let Place { slot, part, .. } = self.place(index);
        self.document(index).comments_with(slot, part, graph)
    }

    /// An id like a sentence's own, which no file has and no split has taken.
    pub fn free_id(&self, index: usize, id: &str) -> String {
        let Place { file, slot, .. } = self.place(index);
        let given = |other: usize| {
            let comments = self.annotation(other)?.dependencies()?.surface.comments.as_ref()?;
            comments.get(ID)
        };
        let run = self.indices(file, self.whole_runs(file, slot..slot + 1));
        let mut taken: Vec<&str> = run.filter_map(given).collect();
        let stem = format!("{id}-");
        for text in self.documents().map(|document| document.text()) {
            for at in memchr::memmem::find_iter(text.as_bytes(), &stem) {
                let start = text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1);
                let line = text[start..].split(['\n', '\r']).next().unwrap_or_default();
                taken.extend((key(line) == ID).then(|| value(line)));
            }
        }
        let mut ids = (1..).map(|part| part_id(id, part));
        ids.find(|own| !taken.contains(&&**own)).unwrap_or_default().into_owned()
    }
}
