//! The shape of a phrase tree, in as little memory as its size allows.

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub text_end: u32,
    pub parent: u32,
    /// One past the last descendant.
    pub end: u32,
    pub words_before: u32,
}

/// Nodes in pre-order. They are most of a treebank's memory, and nearly every tree's fit in 16 bits
/// a field.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Nodes {
    Narrow(Box<[[u16; 4]]>),
    Wide(Box<[[u32; 4]]>),
}

impl Nodes {
    pub fn new(nodes: &[Node]) -> Self {
        let fields =
            nodes.iter().map(|node| [node.text_end, node.parent, node.end, node.words_before]);
        let text_length = nodes.last().map_or(0, |last| last.text_end as usize);
        if nodes.len().max(text_length) <= usize::from(u16::MAX) {
            Self::Narrow(fields.map(|fields| fields.map(|field| field as u16)).collect())
        } else {
            Self::Wide(fields.collect())
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Narrow(nodes) => nodes.len(),
            Self::Wide(nodes) => nodes.len(),
        }
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> Node {
        let [text_end, parent, end, words_before] = match self {
            Self::Narrow(nodes) => {
                let [a, b, c, d] = nodes[index];
                [a.into(), b.into(), c.into(), d.into()]
            }
            Self::Wide(nodes) => nodes[index],
        };
        Node { text_end, parent, end, words_before }
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Node> {
        (index < self.len()).then(|| self.at(index))
    }
}
