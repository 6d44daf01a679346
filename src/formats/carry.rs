//! Pairs the words of a corrected sentence with those of its source, whose lines they then keep.

/// For each new word, the old word that it continues. Only the stretch that was split or joined has none.
pub fn sources(old: &[&str], new: &[&str]) -> Vec<Option<usize>> {
    if old.len() == new.len() {
        return (0..new.len()).map(Some).collect();
    }
    // A sentence that was split off, or joined on, is found whole.
    if !new.is_empty()
        && let Some(start) = old.windows(new.len()).position(|run| run == new)
    {
        return (start..start + new.len()).map(Some).collect();
    }
    let same = |pair: &(&&str, &&str)| pair.0 == pair.1;
    let head = old.iter().zip(new).take_while(same).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(same).count();
    let source = |at: usize| match new.len() - at {
        _ if at < head => Some(at),
        from_end if from_end <= tail => Some(old.len() - from_end),
        _ => None,
    };
    (0..new.len()).map(source).collect()
}

/// For each old word, its new position, or that of the nearest word before it that is still there.
pub fn destinations(sources: &[Option<usize>], old_count: usize) -> Vec<usize> {
    let mut destinations = vec![None; old_count];
    for (new, old) in sources.iter().enumerate() {
        if let Some(old) = old {
            destinations[*old] = Some(new);
        }
    }
    let filled = destinations.into_iter().scan(0, |last, new| {
        *last = new.unwrap_or(*last);
        Some(*last)
    });
    filled.collect()
}
