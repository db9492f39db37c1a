//! Finds the name behind a misspelling, for the help of a message.

/// The first of the `known` names that are closest to `name`, if one is close enough to have been meant.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// The distance is quadratic in the length, and nobody types longer names.
    const LONGEST: usize = 256;
    let wanted = name.to_lowercase();
    let tolerance = wanted.chars().count().div_ceil(3);
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let edits = strsim::osa_distance(&wanted, &candidate);
        // A name without its module, or cut short, is a likelier meaning than any that is far off.
        let is_part = candidate.starts_with(&wanted) || candidate.ends_with(&format!(".{wanted}"));
        if edits <= tolerance { Some(edits) } else { is_part.then_some(tolerance + edits) }
    };
    let short = known.into_iter().filter(|candidate| candidate.len().max(name.len()) <= LONGEST);
    let close = short.filter_map(|candidate| Some((distance(candidate)?, candidate)));
    close.min_by_key(|&(distance, _)| distance).map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_names_that_are_close() {
        let known = ["request", "grant", "proc1.busy"];
        assert_eq!(nearest("grnat", known), Some("grant"));
        assert_eq!(nearest("GRANT", known), Some("grant"));
        assert_eq!(nearest("req", known), Some("request"));
        assert_eq!(nearest("busy", known), Some("proc1.busy"));
        assert_eq!(nearest("clock", known), None);
    }
}
