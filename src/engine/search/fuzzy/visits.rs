//! Which files the user is likeliest to want again.

use std::collections::HashMap;

/// A visit counts half as much as the latest once so many others have followed it.
const HALF_AGE: f32 = 4.0;

/// The files of `histories`, each of which has the latest first.  The previous file leads, the
/// others follow by how lately and how often they were visited, and `current` is last.
pub fn likeliest_first<'a>(histories: &'a [Vec<String>], current: &'a str) -> Vec<&'a str> {
    let (mut files, mut weights) = (Vec::new(), HashMap::new());
    for history in histories {
        for (age, file) in history.iter().filter(|&file| file != current).enumerate() {
            let weight = weights.entry(&**file).or_insert_with(|| {
                files.push(&**file);
                0.0
            });
            *weight += HALF_AGE / (HALF_AGE + age as f32);
        }
    }
    if let [_previous, others @ ..] = &mut files[..] {
        others.sort_by(|one, other| f32::total_cmp(&weights[other], &weights[one]));
    }
    files.push(current);
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_previous_file_leads_and_then_visits_add_up() {
        let histories = ["now previous once often", "often now old often"]
            .map(|history| history.split(' ').map(String::from).collect());
        assert_eq!(likeliest_first(&histories, "now"), ["previous", "often", "once", "old", "now"]);
    }
}
