//! The bottom-up chart, held against prediction.

use crate::compile::lower::lower_text;
use crate::parse::budget::Settings;
use crate::parse::chart::Engine;
use crate::parse::outcome::{Method, Obstacle, Parse};
use crate::parse::tables::Tables;
use crate::parse::tables::testing::Fixture;

fn parse(fixture: &Fixture, sentence: &str) -> Parse {
    Engine::new(&fixture.grammar, &fixture.tables, Settings::default())
        .parse(&fixture.words(sentence))
}

/// The count and the attempts for so many times the word `a`, which must be parsed bottom-up.
fn count_as(rules: &str, length: usize) -> (String, u64) {
    let parse = parse(&Fixture::new(rules), &"a ".repeat(length));
    assert_eq!(parse.method, Method::BottomUp);
    (parse.count.unwrap().to_string(), parse.stats.attempts)
}

#[test]
fn each_split_of_a_word_set_is_one_attempt() {
    // Each pair of sets of 6 words that share none counts once. A set has two unary steps at most.
    let (splits, sets) = ((3_u64.pow(6) - 2 * 2_u64.pow(6)).div_ceil(2), 2_u64.pow(6) - 1);
    let (count, attempts) = count_as("s -> s, s\ns -> \"a\"", 6);
    assert_eq!(count, "945");
    assert!((splits..=splits + 2 * sets).contains(&attempts), "{attempts}");
}

#[test]
fn a_count_goes_past_128_bits() {
    let rules = "gaps 0\ns -> s, s, t?; 1 < 2\ns -> s, s, u?; 1 < 2\ns -> \"a\"";
    assert_eq!(count_as(rules, 60).0, "234011357285052611489932402806192857659003587526656");
}

#[test]
fn rules_share_the_sets_of_their_copies() {
    let one = "s -> a, b*\nb -> a\na -> \"a\"\nc -> \"a\"";
    let (alone, both) = (count_as(one, 12), count_as(&format!("{one}\ns -> c, b*"), 12));
    assert_eq!((&*alone.0, &*both.0), ("12", "24"));
    assert!(2 * both.1 < 3 * alone.1, "{alone:?} and {both:?}");
}

#[test]
fn a_cycle_makes_a_count_infinite_only_if_a_parse_can_use_it() {
    assert_eq!(count_as("s -> s, s\ns -> t\nt -> s\ns -> \"a\"", 3).0, "inf");
    assert_eq!(count_as("s -> s, s\ns -> t, \"b\"\nt -> t\nt -> \"a\"\ns -> \"a\"", 3).0, "3");
}

#[test]
fn only_the_rules_that_a_sentence_can_use_decide_its_method() {
    let words = "a[f: u] -> \"a\"\nb -> \"b\"\nc[f: _] -> \"c\"";
    let method =
        |rules: &str, sentence| parse(&Fixture::new(&format!("{rules}\n{words}")), sentence).method;
    let rules =
        "s -> a, a*\ns -> b, a; wrap(1, 2, \"\")\ns => c c\nunused -> a, a; wrap(1, 2, \"\")";
    assert_eq!(method(rules, "a a"), Method::BottomUp);
    assert_eq!(method(rules, "b a"), Method::Prediction(Obstacle::Wrap(1)));
    assert_eq!(method(rules, "c c"), Method::Prediction(Obstacle::FixedOrder));
    let rules = "s -> t[f: u]\nt[f: ?x] -> b, a[f: ?x]?, c[f: ?x]?\n[f: u] < b";
    assert_eq!(method(rules, "a b"), Method::BottomUp);
    assert_eq!(method(rules, "c b"), Method::Prediction(Obstacle::Undecided(1)));
}

#[test]
fn states_of_every_width_give_the_count_and_cost_of_prediction() {
    let rules = "gaps 1\ns -> s, t\ns -> s, y\nt -> t, x\nt -> y, x\nt -> y\ns -> x\nx -> \"a\"\ny -> \"b\"";
    let wide = "t < x else 0.5\ny << t else 0.3\nx << y else 0.7\ny < x else 0.9";
    for constraints in ["y < t", "t < x else 0.5", "t << s else 0.5", "y second else 0.5", wide] {
        let fixture = Fixture::new(&format!("{rules}\n{constraints}"));
        let words = fixture.words("a b a a b a");
        let [own, other] = [false, true].map(|trace| {
            let settings = Settings { trace, ..Settings::default() };
            let parse = Engine::new(&fixture.grammar, &fixture.tables, settings).parse(&words);
            assert_eq!(parse.method == Method::BottomUp, !trace);
            let cost = fixture.tables.weights.as_ref().map(|it| parse.forest.least_cost(it));
            (parse.count.unwrap(), cost)
        });
        assert!(!own.0.is_zero(), "{constraints}");
        assert_eq!(own, other, "{constraints}");
    }
}

struct Random(fastrand::Rng);

impl Random {
    fn pick<'t>(&mut self, options: &[&'t str]) -> &'t str {
        options[self.0.usize(..options.len())]
    }

    fn category(&mut self, names: &[&str], features: &[&str]) -> String {
        format!("{}{}", self.pick(names), self.pick(features))
    }

    fn weight(&mut self) -> &'static str {
        self.pick(&["", "", " else 0.5", " else 0.3"])
    }

    fn described(&mut self, features: &[&str]) -> String {
        let [left, right] =
            [(); 2].map(|()| self.category(&["s", "t", "x", "x", "y", "y", "h"], features));
        format!("{left} {} {right}{}", self.pick(&["<", "<", "<<"]), self.weight())
    }

    /// A constraint for a domain's list.
    fn listed(&mut self, features: &[&str]) -> String {
        if self.0.u8(..3) > 0 {
            return self.described(features);
        }
        let own = self.category(&["t", "x", "y", "y"], &features[..features.len().min(3)]);
        format!("{own} second{}{}", self.pick(&["", "", " after t", " after x"]), self.weight())
    }

    fn clause(&mut self, daughters: usize, features: &[&str]) -> String {
        let [a, b] = [(); 2].map(|()| self.0.usize(1..=daughters));
        match self.0.u8(..12) {
            0..=4 if a != b => {
                format!("{a} {} {b}{}", self.pick(&["<", "<", "<<", "~"]), self.weight())
            }
            5 => format!("<{{{}}}, h, [{}]>", self.pick(&["0", "1"]), self.listed(features)),
            6 if a != b => format!("<{{{a}, {b}}}, h, [{}]>", self.listed(features)),
            7 => self.described(features),
            8 => format!("{a} < {}", self.category(&["x", "y", "t"], &[""])),
            9 => "weight 0.7".to_owned(),
            10 => "<{0}>".to_owned(),
            _ => String::new(),
        }
    }

    fn grammar(&mut self) -> String {
        let all = [
            "",
            "[f: u]",
            "[f: v]",
            "[f: ?x]",
            "[f: ?x]",
            "[f: ?x, g: ?y]",
            "[f: w[g: ?y], g: ?x]",
        ];
        let features = &all[..[1, 1, 5, all.len()][self.0.usize(..4)]];
        let mut text = format!(
            "start(s) : [{}]\n",
            if self.0.bool() { self.listed(features) } else { String::new() }
        );
        text +=
            self.pick(&["", "", "gaps 1\n", "gaps 1\n", "gaps 0\n", "gaps 2\n", "<t, [x < y]>\n"]);
        text += self.pick(&[
            "",
            "",
            "",
            "y -> \"\"\n",
            "gaps 0 else 0.4\n",
            "t -> s\n",
            "s -> x, ..<y, t>\n",
        ]);
        if self.0.bool() {
            text += &(self.listed(features) + "\n");
        }
        for (name, words) in
            [("x", "\"a\" | \"b\""), ("y", "\"b\" | \"a b\""), ("t", "\"a\"; weight 0.9")]
        {
            text +=
                &format!("{name}{} -> {words}\n", self.pick(&features[..features.len().min(3)]));
        }
        for mother in ["s", "s", "s", "t", "t"] {
            let count = self.0.usize(1..=3);
            let names = if count == 1 { &["x", "y"][..] } else { &["s", "t", "t", "x", "y"] };
            let daughters = Vec::from_iter((0..count).map(|_| {
                let own = self.category(names, features);
                let own = if self.0.u8(..6) == 0 { format!("[{own}]") } else { own };
                own + self.pick(&["", "", "", "", "", "?", "*", "+"])
            }));
            let clauses = [(); 2].map(|()| self.clause(count, features)).join("; ");
            text += &format!(
                "{mother}{} -> {}; {clauses}\n",
                self.pick(features),
                daughters.join(", ")
            );
        }
        text
    }
}

#[test]
fn counts_and_trees_are_those_of_prediction_on_random_grammars() {
    let grammars = crate::base::testing::scaled(320);
    let mut compared = 0;
    for seed in 0..grammars {
        let mut random = Random(fastrand::Rng::with_seed(seed));
        let text = random.grammar();
        let lowered = lower_text("grammar.gidlp", &text);
        if lowered.findings.iter().any(|finding| finding.is_error()) {
            continue;
        }
        let fixture = Fixture { tables: Tables::new(&lowered.analysed), grammar: lowered.analysed };
        let mut engines = [false, true].map(|trace| {
            let settings = Settings { trace, max_work: Some(15_000), ..Settings::default() };
            Engine::new(&fixture.grammar, &fixture.tables, settings)
        });
        for length in 1..=6 {
            let sentence = Vec::from_iter((0..length).map(|_| random.pick(&["a", "b"]))).join(" ");
            let [own, other] =
                engines.each_mut().map(|engine| engine.parse(&fixture.words(&sentence)));
            let (Ok(count), Ok(expected)) = (&own.count, &other.count) else { break };
            assert_eq!(count, expected, "{text}{sentence}");
            if count.is_infinite() && length > 3 {
                break;
            }
            // All trees with their costs, or else the costs of the best.
            let is_small = count.to_u64().is_some_and(|count| count <= 40);
            let trees = |parse: &Parse| {
                let mut parses =
                    parse.forest.ranked(count.is_infinite(), fixture.tables.weights.as_ref());
                let next =
                    || parses.next().map(|it| (parses.cost, is_small.then(|| format!("{it:?}"))));
                let mut trees =
                    Vec::from_iter(std::iter::from_fn(next).take(if count.is_infinite() {
                        1
                    } else {
                        41
                    }));
                assert!(trees.is_sorted_by_key(|tree| tree.0), "{text}{sentence}");
                trees.sort();
                trees
            };
            assert_eq!(trees(&own), trees(&other), "{text}{sentence}");
            compared += u32::from(own.method == Method::BottomUp && !count.is_zero());
        }
    }
    assert!(compared > 5 * grammars as u32 / 16, "{compared}");
}
