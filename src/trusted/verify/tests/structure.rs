//! Alters the lists of a certificate: it repeats, swaps, drops and moves their entries.
//!
//! The `forge` fuzzer includes this file too, so it uses nothing of the crate.

use serde_json::Value as Json;

/// Makes one such change somewhere in `json`. `choose(n)` gives a number below `n`.
pub fn rearrange(json: &mut Json, choose: &mut impl FnMut(usize) -> usize) {
    let mut lists = Vec::new();
    find_lists(json, "", "", &mut lists);
    // Each field is as likely as any other, however many lists it has.
    let mut fields: Vec<&String> = lists.iter().map(|(field, _)| field).collect();
    fields.sort();
    fields.dedup();
    if fields.is_empty() {
        return;
    }
    let field = fields[choose(fields.len())];
    let alike: Vec<&String> = lists.iter().filter(|(own, _)| own == field).map(|(_, place)| place).collect();
    let [from, to] = [(); 2].map(|()| alike[choose(alike.len())]);
    let [kind, one, other] = [5, 256, 256].map(&mut *choose);

    // A member goes with its rank, or else the lengths would give the change away.
    let mut partners = vec![(from.clone(), to.clone())];
    if field == "members" {
        partners.push((from.replace("members", "ranks"), to.replace("members", "ranks")));
    }
    let changes_the_copy = partners.len() - 1;
    for (index, (from, to)) in partners.iter().enumerate() {
        let Some(list) = json.pointer_mut(from).and_then(Json::as_array_mut).filter(|it| !it.is_empty())
        else {
            continue;
        };
        let [one, other] = [one, other].map(|place| place % list.len());
        match kind {
            0 => list.swap(one, other),
            1 => drop(list.remove(one)),
            2 => {
                let entry = list.remove(one);
                if let Some(target) = json.pointer_mut(to).and_then(Json::as_array_mut) {
                    target.insert(other.min(target.len()), entry);
                }
            }
            _ => {
                let mut copy = list[one].clone();
                if kind == 4 && index == changes_the_copy {
                    vary(&mut copy, choose);
                }
                list.insert(other, copy);
            }
        }
    }
}

/// Makes a copy of an entry disagree with the original: a number changes, or a list is emptied.
fn vary(entry: &mut Json, choose: &mut impl FnMut(usize) -> usize) {
    match entry {
        Json::Number(_) => *entry = [0, 1, 100][choose(3)].into(),
        Json::Array(items) => items.clear(),
        Json::Object(fields) if !fields.is_empty() => {
            let place = choose(fields.len());
            fields.values_mut().skip(place).take(1).for_each(|field| vary(field, choose));
        }
        _ => {}
    }
}

/// Each list, by the name of its field and its JSON pointer.
fn find_lists(json: &Json, field: &str, pointer: &str, lists: &mut Vec<(String, String)>) {
    match json {
        Json::Object(fields) => {
            fields.iter().for_each(|(key, item)| find_lists(item, key, &format!("{pointer}/{key}"), lists));
        }
        Json::Array(items) => {
            lists.push((field.into(), pointer.into()));
            for (index, item) in items.iter().enumerate() {
                find_lists(item, &format!("{field}[]"), &format!("{pointer}/{index}"), lists);
            }
        }
        _ => {}
    }
}
