//! Random cascades of sound rules, against a direct reading of their definition that spells out
//! every word of a small lexicon.

use std::collections::BTreeMap;

use fastrand::Rng;
use gidlp::Grammar;

/// Each letter with its piece. `A` stands for the abstract letter `{A}`.
type Form = Vec<(char, usize)>;

const CLASSES: &str = "V = \"a i\"\nC = \"k t g d n ng\"\nH = \"k t\"\nS = \"g d\"\n";

/// Targets and outputs, with one character for each item. A capital other than `A` is a class.
const CHANGES: [(&str, &str); 12] = [
    ("a", "i"),
    ("k", "ng"),
    ("V", ""),
    ("t", ""),
    ("", "t"),
    ("H", "S"),
    ("CV", "VC"),
    ("V", "VV"),
    ("AC", "Ci"),
    ("ACV", "CVCV"),
    ("C", "t"),
    ("A", "i"),
];

/// The parts of contexts. `*` is `C*`.
const PARTS: [char; 8] = ['V', 'C', '+', '+', 'i', 'a', 'H', '*'];

fn members(item: char) -> Vec<String> {
    let all = match item {
        'V' => "a i",
        'C' => "k t g d n ng",
        'H' => "k t",
        'S' => "g d",
        letter => return vec![letter.to_string()],
    };
    all.split(' ').map(String::from).collect()
}

fn is_class(item: char) -> bool {
    "VCHS".contains(item)
}

/// Where a match of one item that starts at `at` can end.
fn ends(item: char, form: &Form, at: usize) -> Vec<usize> {
    let holds = match item {
        '+' => at > 0 && at < form.len() && form[at - 1].1 != form[at].1,
        '^' => at == 0,
        '$' => at == form.len(),
        '*' => {
            let longer = ends('C', form, at).into_iter().flat_map(|end| ends('*', form, end));
            return longer.chain([at]).collect();
        }
        _ => {
            let rest: String = form[at..].iter().map(|letter| letter.0).collect();
            let fitting = members(item).into_iter().filter(|member| rest.starts_with(member));
            return fitting.map(|member| at + member.len()).collect();
        }
    };
    Vec::from_iter(holds.then_some(at))
}

/// Each way to match `items` from `at` on, as the places between them.
fn cuts(items: &str, form: &Form, at: usize) -> Vec<Vec<usize>> {
    items.chars().fold(vec![vec![at]], |ways, item| {
        let longer = |way: Vec<usize>| {
            ends(item, form, way[way.len() - 1])
                .into_iter()
                .map(move |end| [&way[..], &[end]].concat())
        };
        ways.into_iter().flat_map(longer).collect()
    })
}

struct Rule {
    target: &'static str,
    output: &'static str,
    left: String,
    right: String,
}

impl Rule {
    fn random(random: &mut Rng) -> Self {
        let (target, output) = CHANGES[random.usize(..CHANGES.len())];
        let mut context = |edge: char| {
            let parts: String =
                (0..random.usize(..3)).map(|_| PARTS[random.usize(..PARTS.len())]).collect();
            (parts, String::from_iter((random.u8(..7) == 0).then_some(edge)))
        };
        let ((left, start), (right, end)) = (context('^'), context('$'));
        Self { target, output, left: start + &left, right: right + &end }
    }

    fn text(&self) -> String {
        let written = |items: &str| {
            let item = |item| match item {
                '*' => "C* ".to_owned(),
                'A' => "\"{A}\" ".to_owned(),
                'a'..='z' => format!("\"{item}\" "),
                _ => format!("{item} "),
            };
            items.chars().map(item).collect::<String>()
        };
        let [target, output, left, right] =
            [self.target, self.output, &self.left, &self.right].map(written);
        format!("\"\" {target}-> \"\" {output}/ {left}_ {right}\n")
    }

    fn apply(&self, mut form: Form) -> Form {
        let mut at = 0;
        while at <= form.len() {
            let end = |way: &Vec<usize>| way[way.len() - 1];
            let ways = cuts(self.target, &form, at).into_iter();
            let ways = ways.filter(|way| !cuts(&self.right, &form, end(way)).is_empty());
            let left_holds = (0..=at)
                .any(|start| cuts(&self.left, &form, start).iter().any(|way| end(way) == at));
            let Some(way) = ways.max_by_key(|way| (end(way), way.clone())).filter(|_| left_holds)
            else {
                at += 1;
                continue;
            };
            let (new, inserts) = (self.replacement(&form, &way), end(&way) == at);
            let next = at + new.len() + usize::from(inserts);
            form.splice(at..end(&way), new);
            at = next;
        }
        form
    }

    fn replacement(&self, form: &Form, way: &[usize]) -> Form {
        let looks_back =
            self.target.is_empty() && (way[0] == form.len() || self.right.starts_with('+'));
        let piece = form.get(way[0].wrapping_sub(usize::from(looks_back))).map_or(0, |it| it.1);
        let mut new = Form::new();
        for (index, item) in self.output.char_indices() {
            match self.target.find(item).filter(|_| is_class(item)) {
                Some(own) => {
                    let is_last = self.output.rfind(item) == Some(index);
                    let matched = form[way[own]..way[own + 1]].iter();
                    new.extend(matched.map(|it| (it.0, if is_last { it.1 } else { piece })));
                }
                None if item == 'S' => {
                    new.push((if form[way[0]].0 == 'k' { 'g' } else { 'd' }, piece))
                }
                None => new.push((item, piece)),
            }
        }
        new
    }
}

#[test]
fn analysis_and_generation_agree_with_the_definition() {
    let (stems, affixes) = (["ka", "tik", "ngat", "ai"], ["", "A", "tA", "i", "k"]);
    let entries = |texts: &[&str]| {
        texts
            .iter()
            .map(|text| format!("\"{}\"", text.replace('A', "{A}")))
            .collect::<Vec<_>>()
            .join(" | ")
    };
    for seed in 0..crate::testing::scaled(60) {
        let mut random = Rng::with_seed(seed);
        let rules: Vec<_> = (0..random.usize(1..5)).map(|_| Rule::random(&mut random)).collect();
        let block: String = rules.iter().map(Rule::text).collect();
        let (x, y) = (entries(&stems), entries(&affixes));
        let text =
            format!("start(w)\nw -> y + x + y\nx -> {x}\ny -> {y}\nsounds {{\n{CLASSES}{block}}}");
        // The pieces as they stand are near misses, which count 0 unless some pieces do spell them.
        let mut expected = BTreeMap::<String, u64>::new();
        for pieces in affixes
            .iter()
            .flat_map(|a| stems.iter().flat_map(move |b| affixes.map(|c| [*a, *b, c])))
        {
            let form = (0..3).flat_map(|piece| pieces[piece].chars().map(move |it| (it, piece)));
            let form = rules.iter().fold(form.collect(), |form, rule| rule.apply(form));
            let word: String = form.iter().map(|letter| letter.0).collect();
            expected.entry(pieces.concat().replace('A', "a")).or_default();
            if !word.is_empty() && !word.contains('A') {
                *expected.entry(word).or_default() += 1;
            }
        }
        let grammar = Grammar::from_source("random", &text).unwrap();
        let mut parser = grammar.parser();
        for (word, count) in &expected {
            let lookup = parser.lookup(word).unwrap();
            let found = lookup.readings().filter(|reading| reading.category() == "w").count();
            assert_eq!(found as u64, *count, "{word}\n{text}");
        }
        let paradigms = stems.map(|stem| grammar.paradigm(stem, 100).unwrap());
        let mut generated: Vec<_> =
            paradigms.iter().flat_map(|it| it.forms()).map(|it| it.word()).collect();
        generated.sort_unstable();
        generated.dedup();
        let words: Vec<_> =
            expected.iter().filter(|(_, count)| **count > 0).map(|it| it.0).collect();
        assert_eq!(generated, words, "{text}");
    }
}
