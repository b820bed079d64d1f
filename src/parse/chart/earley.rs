//! The Earley strategy: goals pass their masks and restricted categories down through the rules.
//!
//! An edge that no goal of its mother admits is parked, and looked at again when a goal widens.

use super::agenda::Task;
use super::edges::{Edge, EdgeId};
use super::filing::Chart;
use super::filter::LiveSymbolId;
use super::goals::{Goal, GoalId, Masks};
use super::index::{PredictedEdge, Prediction};
use super::structures::Restriction;
use super::trace::Event;
use super::word_set::WordSet;
use crate::parse::budget::{Flow, Halt};
use crate::parse::tables::{Id, IdVec, OrderKind, StateId};

/// An active edge with words, which predicts under each goal that admits it.
#[derive(Clone, Copy, Debug)]
struct Active<W> {
    edge: EdgeId,
    /// The words that it can still take.
    reach: W,
    /// Whether a goal has admitted it.
    is_filed: bool,
}

/// The edges of one mother, which depend on its goals.
#[derive(Debug)]
struct Dependents<W> {
    /// Those that have found only empty daughters.
    wordless: Vec<PredictedEdge>,
    actives: Vec<Active<W>>,
    /// The passive edges that no goal admits so far.
    parked: Vec<EdgeId>,
}

/// What has been predicted for one goal.
#[derive(Clone)]
struct PredictedGoal<W> {
    /// The edges without words whose mother unifies with it, each with what it then seeks.
    edges: Vec<(PredictedEdge, Restriction)>,
    /// Its masks when their daughters were last predicted.
    masks: Masks<W>,
}

pub(super) struct Earley<W> {
    /// Each goal whose rules have been predicted.
    predicted: IdVec<GoalId, Option<PredictedGoal<W>>>,
    dependents: IdVec<LiveSymbolId, Dependents<W>>,
}

impl<W: WordSet> Earley<W> {
    pub fn new() -> Self {
        Self { predicted: IdVec::default(), dependents: IdVec::default() }
    }

    pub fn reset(&mut self, symbols: usize) {
        self.predicted.clear();
        self.dependents.clear();
        let blank = || Dependents { wordless: Vec::new(), actives: Vec::new(), parked: Vec::new() };
        self.dependents.resize_with(symbols, blank);
    }

    /// Deals with a new edge.
    #[inline]
    pub fn consider(&mut self, chart: &mut Chart<W>, Task { edge: id, needs_goal }: Task) -> Flow {
        let Edge { head, words, .. } = chart.completer.edges[id];
        match (head.is_passive(), needs_goal) {
            (true, true) => self.add_passive(chart, id),
            (true, false) => chart.file_passive(id),
            (false, _) if words.is_empty() => self.add_wordless(chart, id),
            (false, true) => self.add_active(chart, id),
            (false, false) => chart.file_active(id, true),
        }
    }

    /// Predicts the rules of a goal that is new or has widened.
    pub fn predict(&mut self, chart: &mut Chart<W>, id: GoalId) -> Flow {
        let Goal { symbol: live, restriction, masks, .. } = chart.goals[id];
        let (grammar, tables) = (chart.completer.grammar, chart.completer.tables);
        let symbol = chart.completer.filter[live].symbol;
        for instance in tables.instances(grammar, symbol) {
            if let Some(instance) = chart.completer.filter.find(instance) {
                let starts = masks.starts & chart.completer.filter[instance].starts;
                chart.want(instance, restriction, Masks { starts, ..masks });
            }
        }
        if self.predicted.len() <= id.index() {
            self.predicted.resize(id.index() + 1, None);
        }
        let (edges, known) = match self.predicted[id].take() {
            Some(PredictedGoal { edges, masks }) => (edges, Some(masks)),
            None => (self.begin_rules(chart, live, restriction)?, None),
        };
        // A goal mostly widens by one more start. That changes nothing for a first daughter which
        // cannot start there, and so most are passed over.
        let is_alike =
            |known: &Masks<W>| (known.allowed, known.must) == (masks.allowed, masks.must);
        let new = known.filter(is_alike).map(|known| masks.starts & !known.starts);
        for &(edge, sought) in &edges {
            let is_idle = |id| {
                let own: &Prediction<W> = &chart.index.predictions[id];
                own.is_leftmost && new.is_some_and(|new| !new.overlaps(own.possible))
            };
            if !edge.steps.into_iter().all(is_idle) {
                predict_daughter(chart, edge, sought, masks)?;
            }
        }
        chart.completer.spend(edges.len())?;
        self.predicted[id] = Some(PredictedGoal { edges, masks });
        Ok(())
    }

    /// The edges without words that serve a new goal, each with what it then seeks.
    fn begin_rules(
        &self,
        chart: &mut Chart<W>,
        symbol: LiveSymbolId,
        goal: Restriction,
    ) -> Flow<Vec<(PredictedEdge, Restriction)>> {
        let automaton = &chart.completer.tables.automaton;
        let beginnings = &automaton.beginnings[chart.completer.filter[symbol].symbol.index()];
        chart.completer.spend(beginnings.len())?;
        let mut edges = Vec::new();
        for &state in beginnings {
            let stepper = &mut chart.completer.stepper;
            if chart.completer.filter.can_begin(state)
                && let Some(structure) = stepper.beginning(state)?
                && let Some(sought) = stepper.sought_under(state, structure, goal)?
            {
                edges.push((chart.begin(state, structure)?, sought));
            }
        }
        for &wordless in &self.dependents[symbol].wordless {
            let Edge { head, content, .. } = chart.completer.edges[wordless.edge];
            let sought =
                chart.completer.stepper.sought_under(head.state(), content.structure, goal)?;
            edges.extend(sought.map(|sought| (wordless, sought)));
        }
        chart.index.stored += edges.len();
        Ok(edges)
    }

    /// Shows a new edge that has found only empty daughters to the goals of its mother.
    fn add_wordless(&mut self, chart: &mut Chart<W>, id: EdgeId) -> Flow {
        let wordless = chart.file_predicted(id)?;
        let Edge { head, content, .. } = chart.completer.edges[id];
        let Some(mother) = mother(chart, head.state()) else { return Ok(()) };
        for at in 0..chart.goals.of_symbol(mother).len() {
            let goal = chart.goals.of_symbol(mother)[at];
            let (Goal { restriction, masks, .. }, stepper) =
                (&chart.goals[goal], &mut chart.completer.stepper);
            if let Some(Some(PredictedGoal { edges, .. })) = self.predicted.get_mut(goal.index())
                && let Some(sought) =
                    stepper.sought_under(head.state(), content.structure, *restriction)?
            {
                predict_daughter(chart, wordless, sought, *masks)?;
                chart.index.stored += 1;
                edges.push((wordless, sought));
            }
        }
        self.dependents[mother].wordless.push(wordless);
        Ok(())
    }

    /// Files a passive edge if a goal admits it, and else parks it.
    fn add_passive(&mut self, chart: &mut Chart<W>, id: EdgeId) -> Flow {
        let symbol = chart.completer.filter.find(chart.completer.edges[id].head.symbol());
        let Some(symbol) = symbol else { return Ok(()) };
        for at in 0..chart.goals.of_symbol(symbol).len() {
            if admits_passive(chart, chart.goals.of_symbol(symbol)[at], id)? {
                return chart.file_passive(id);
            }
        }
        chart.completer.trace.note(|| Event::Park(id));
        self.dependents[symbol].parked.push(id);
        chart.goals.watch(symbol, true);
        Ok(())
    }

    /// Shows a new active edge with words to the goals of its mother.
    fn add_active(&mut self, chart: &mut Chart<W>, id: EdgeId) -> Flow {
        let edge = chart.completer.edges[id];
        let reach = chart.completer.lookahead().reach(&edge);
        let (Some(mother), Some(reach)) = (mother(chart, edge.head.state()), reach) else {
            return Ok(());
        };
        let mut active = Active { edge: id, reach, is_filed: false };
        for at in 0..chart.goals.of_symbol(mother).len() {
            active.show_to(chart, chart.goals.of_symbol(mother)[at])?;
        }
        if !active.is_filed {
            chart.completer.trace.note(|| Event::Park(id));
        }
        chart.index.stored += 1;
        self.dependents[mother].actives.push(active);
        chart.goals.watch(mother, true);
        Ok(())
    }

    /// Shows the edges of a goal's symbol to the goal again, since it has widened.
    pub fn revisit(&mut self, chart: &mut Chart<W>, goal: GoalId) -> Flow {
        let symbol = chart.goals[goal].symbol;
        let Dependents { actives, parked, .. } = &mut self.dependents[symbol];
        chart.completer.spend(4 * (actives.len() + parked.len()))?;
        actives.iter_mut().try_for_each(|active| active.show_to(chart, goal))?;
        for id in std::mem::take(parked) {
            match admits_passive(chart, goal, id)? {
                true => chart.file_passive(id)?,
                false => parked.push(id),
            }
        }
        chart.goals.watch(symbol, !(actives.is_empty() && parked.is_empty()));
        Ok(())
    }
}

impl<W: WordSet> Active<W> {
    /// If `goal` admits the edge, predicts its next daughter, and files it unless it is filed.
    fn show_to(&mut self, chart: &mut Chart<W>, goal: GoalId) -> Flow {
        let Goal { restriction, masks, .. } = chart.goals[goal];
        let edge = chart.completer.edges[self.edge];
        let (state, structure) = (edge.head.state(), edge.content.structure);
        let own = &chart.completer.tables.automaton.states[state];
        let most =
            if own.kind == OrderKind::ContextFree { usize::MAX } else { usize::from(own.most) };
        if !masks.admit(edge.words, self.reach) || (masks.must & !edge.words).count() > most {
            return Ok(());
        }
        let sought = chart.completer.stepper.sought_under(state, structure, restriction)?;
        let Some(sought) = sought else { return Ok(()) };
        if !std::mem::replace(&mut self.is_filed, true) {
            chart.file_active(self.edge, false)?;
        }
        let steps = chart.completer.filter.state(state).steps;
        chart.completer.spend(16 * steps.len())?;
        for live in steps {
            if let Some((symbol, _)) = chart.completer.sought(live, structure)? {
                let step = chart.completer.filter.step(live).1;
                let masks = chart.completer.lookahead().inherited_masks(&edge, step, symbol, masks);
                chart.want(symbol, sought, masks);
            }
        }
        Ok(())
    }
}

fn mother<W: WordSet>(chart: &Chart<W>, state: StateId) -> Option<LiveSymbolId> {
    chart.completer.filter.find(chart.completer.tables.automaton.states[state].mother)
}

fn admits_passive<W: WordSet>(chart: &mut Chart<W>, goal: GoalId, id: EdgeId) -> Flow<bool> {
    let (Goal { restriction, masks, .. }, edge) = (&chart.goals[goal], chart.completer.edges[id]);
    if !edge.words.is_empty() && !masks.admit(edge.words, W::EMPTY) {
        return Ok(false);
    }
    let structures = &mut chart.completer.stepper.structures;
    Ok(*restriction == Restriction::ANY
        || structures
            .predict(edge.content.structure, *restriction)
            .or(Err(Halt::Memory))?
            .is_some())
}

/// Lets an edge without words begin where `goal` allows, and predicts its daughter there.
#[inline(always)]
pub(super) fn predict_daughter<W: WordSet>(
    chart: &mut Chart<W>,
    predicted: PredictedEdge,
    sought: Restriction,
    goal: Masks<W>,
) -> Flow {
    chart.completer.spend(predicted.steps.len())?;
    for id in predicted.steps {
        let Prediction { is_leftmost, nullable, possible, step, symbol, .. } =
            chart.index.predictions[id];
        if is_leftmost && !nullable && !goal.starts.overlaps(possible) {
            continue;
        }
        let masks = if is_leftmost && chart.completer.tables.automaton.context_free {
            Masks::starting(goal.starts)
        } else {
            let (step, edge) = (
                &chart.completer.tables.automaton.steps[step],
                chart.completer.edges[predicted.edge],
            );
            chart.completer.lookahead().inherited_masks(&edge, step, symbol, goal)
        };
        let masks = Masks { starts: masks.starts & possible, ..masks };
        chart.allow_starts(id, masks.starts)?;
        chart.want(symbol, sought, masks);
    }
    Ok(())
}
