//! The name that a misspelt one was meant to be.

/// The candidate nearest to `name`, if a third of its letters or fewer differ.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let most = (name.len() / 3).max(1);
    let close = candidates.into_iter().filter(|it| *it != name && it.len().abs_diff(name.len()) <= most);
    let scored = close.map(|it| (distance(name.as_bytes(), it.as_bytes()), it));
    scored
        .filter(|&(edits, _)| edits <= most && edits < name.len() && name.len() < 100)
        .min()
        .map(|(_, it)| it)
}

/// Edits from `a` to `b`. Swapping neighbours is one edit, and changing case is none.
fn distance(a: &[u8], b: &[u8]) -> usize {
    if a.len() >= 100 {
        return usize::MAX;
    }
    let mut rows = [vec![0; b.len() + 1], (0..=b.len()).collect(), vec![0; b.len() + 1]];
    for i in 0..a.len() {
        let [before, last, row] = &mut rows;
        row[0] = i + 1;
        for j in 0..b.len() {
            let changed = usize::from(!a[i].eq_ignore_ascii_case(&b[j]));
            row[j + 1] = (last[j] + changed).min(last[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(before[j - 1] + 1);
            }
        }
        rows.rotate_left(1);
    }
    rows[1][b.len()]
}
