//! What the benchmarks share.

/// `rules` context-free rules over an eighth as many categories, and a fifth as many entries.
/// It accepts `w0 w1`.
pub fn context_free(rules: usize) -> String {
    let categories = rules / 8;
    let rule = |rule: usize| {
        let daughter = |place| (rule * (2 * place + 7) + rule / categories + place) % categories;
        let daughters: String =
            (0..2 + rule % 3).map(|place| format!(" PHRASE_c{}", daughter(place))).collect();
        format!("PHRASE_c{} =>{daughters}\n", rule % categories)
    };
    let entry = |word| format!("PHRASE_c{} -> \"w{word}\"\n", word % categories);
    let start = "start(PHRASE_c0)\nPHRASE_c0 => PHRASE_c0 PHRASE_c1\n".to_owned();
    [start].into_iter().chain((0..rules).map(rule)).chain((0..rules / 5).map(entry)).collect()
}
