//! The loop that fills the chart of one sentence by prediction.

use super::agenda::Task;
use super::completer::Completer;
use super::earley::Earley;
use super::edges::EdgeId;
use super::filing::Chart;
use super::filter::Filter;
use super::forecast::Forecast;
use super::goals::{Goal, Masks};
use super::head_corner::HeadCorner;
use super::index::IndexList;
use super::stepper::{Content, Stepper};
use super::structures::{Restriction, Sought};
use super::trace::Event;
use super::word_set::WordSet;
use super::{stopped, survey};
use crate::compile::analysis::Analysed;
use crate::parse::budget::{Budget, ChartSize, Flow, Halt, Settings, Strategy};
use crate::parse::forest::Packed;
use crate::parse::outcome::{Parse, Survey};
use crate::parse::tables::{Id, Tables};
use crate::parse::words::Lattice;

/// A chart with the two strategies that can fill it.
pub(super) struct Driver<'g, W> {
    chart: Chart<'g, W>,
    earley: Earley<W>,
    head_corner: HeadCorner,
}

impl<'g, W: WordSet> Driver<'g, W> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables, shares_atoms: bool) -> Self {
        let chart = Chart::new(Completer::new(grammar, tables, shares_atoms));
        Self { chart, earley: Earley::new(), head_corner: HeadCorner::default() }
    }

    /// The parts that are also used to fill a chart bottom-up.
    pub fn shared_parts(&mut self) -> (&mut Stepper<'g>, &mut Filter<'g, W>) {
        (&mut self.chart.completer.stepper, &mut self.chart.completer.filter)
    }

    /// The memory of what it keeps from one sentence to the next.
    pub fn remembered_bytes(&self) -> usize {
        let Completer { stepper, filter, .. } = &self.chart.completer;
        stepper.structures.bytes() + filter.remembered_bytes() + self.head_corner.bytes()
    }

    /// Takes back the memory of a forest that is no longer needed.
    pub fn recycle(&mut self, forest: Packed) {
        self.chart.completer.edges.forest = forest;
    }

    pub fn parse(&mut self, lattice: &Lattice, settings: &Settings, budget: Budget) -> Parse {
        self.chart.completer.reset(settings, budget);
        let filled = self.fill(lattice, settings);
        self.finish(filled, lattice, settings)
    }

    /// Like [`parse`](Self::parse), but it refuses a sentence at once if its first words show that
    /// it will pass the limit on work.
    ///
    /// Under rules such as `s => s s`, the work grows with the cube of the length, and few edges
    /// wait at any time. So a sample of the agenda shows nothing, but the growth from the first
    /// sixteenth of the sentence to the first eighth does.
    pub fn parse_long(&mut self, lattice: &Lattice, settings: &Settings, budget: Budget) -> Parse {
        let mut work = [0.0; 2];
        for (work, part) in work.iter_mut().zip([16, 8]).filter(|_| lattice.length > 256) {
            self.chart.completer.reset(settings, budget.clone());
            if self.fill(&lattice.prefix(lattice.length / part), settings).is_ok() {
                *work = self.chart.completer.budget.work() as f64;
            }
        }
        // The margin is for a sentence whose start is more ambiguous than the rest.
        if work[0] > 0.0 && work[1] * (work[1] / work[0]).powi(3) > 2.0 * budget.work_left() as f64
        {
            return self.finish(Err(Halt::Foreseen), &lattice.prefix(lattice.length / 8), settings);
        }
        self.parse(lattice, settings, budget)
    }

    fn finish(&mut self, filled: Flow, lattice: &Lattice, settings: &Settings) -> Parse {
        let completer = &mut self.chart.completer;
        let counted = filled.and_then(|()| {
            completer.graft(lattice);
            completer.edges.forest.count(&completer.budget)
        });
        let survey = if settings.survey { survey::survey(completer) } else { Survey::default() };
        let halt = counted.as_ref().err().copied();
        let count =
            counted.map_err(|halt| stopped::explain(completer, lattice, halt, settings.strategy));
        let Completer { edges, budget, attempts, trace, stepper, costs, .. } = completer;
        if count.is_err() {
            edges.forest.roots.clear();
        }
        let stats = ChartSize {
            active_edges: edges.all().len() as u64 - edges.passives(),
            passive_edges: edges.passives(),
            attempts: *attempts,
            work: budget.spent(),
        };
        let trace = trace.lines(stepper, edges, lattice.length);
        let (forest, costs) = (std::mem::take(&mut edges.forest), std::mem::take(costs));
        Parse { halt, forest, stats, trace, survey, costs, ..Parse::without_chart(count) }
    }

    fn fill(&mut self, lattice: &Lattice, settings: &Settings) -> Flow {
        let (completer, length) = (&mut self.chart.completer, lattice.length);
        let seeks_everything = settings.seeks_everything || settings.survey;
        match seeks_everything {
            true => completer.filter.start_everywhere(lattice),
            false => completer.filter.start(lattice),
        }
        lattice.lexemes.iter().try_for_each(|&placed| completer.scan(placed))?;
        lattice.made.iter().try_for_each(|made| completer.scan_made(made))?;
        if completer.tables.has_features && !seeks_everything {
            completer.look_at_features(length);
        }
        self.earley.reset(completer.filter.symbols().len());
        // In a fixed order, the filter has let the features of the words pick the rules. Features
        // in goals then save hardly an edge (0.05% under the Alvey grammar), and cost a tenth of
        // the time. They are still used if the writer has chosen them or is looking on.
        let is_picked =
            completer.filter.looks_at_features && completer.tables.automaton.context_free;
        let is_asked = completer.grammar.model.restrictor.is_some() || settings.written_order;
        self.chart.reset(length, is_asked || !is_picked);
        if !seeks_everything {
            return self.seek_parses(length, settings.strategy);
        }
        for symbol in self.chart.completer.filter.symbols() {
            self.chart.want(symbol, Restriction::ANY, Masks::starting(W::before(length)));
        }
        self.run(settings.strategy)?;
        if settings.seeks_everything {
            self.make_all_phrases_roots();
        }
        Ok(())
    }

    /// Makes the start category a goal, and the edges that meet it the roots of the forest.
    fn seek_parses(&mut self, length: usize, strategy: Strategy) -> Flow {
        let Completer { tables, ref mut stepper, ref filter, .. } = self.chart.completer;
        let (root, all) = (tables.root_step(), W::before(length));
        let Some(structure) = stepper.beginning(root.from)? else { return Ok(()) };
        let Sought::Daughter(symbol, restriction) = stepper.sought(root, structure)? else {
            return Ok(());
        };
        let Some(symbol) = filter.find(symbol) else { return Ok(()) };
        let masks = Masks { starts: W::only(0), allowed: all, must: all };
        self.chart.want(symbol, restriction, masks.tightened());
        self.run(strategy)?;

        let Chart { completer, index, .. } = &mut self.chart;
        let mut edges: Vec<_> =
            index.items(symbol, 0, IndexList::Starting).map(|it| it.edge.id).collect();
        edges.extend(&index.bucket(symbol).empties);
        edges.retain(|&id| completer.edges[id].words == all);
        for id in edges {
            let (start, taken) = (Content::of(structure), completer.as_daughter(id));
            for cut in 0..completer.count_cuts(root, structure, Some(taken.content.structure))? {
                let advanced = completer.with_cut(cut, |it| {
                    it.stepper.advance(root, start, Some(taken), taken.extent)
                })?;
                if let Some(&(_, paid)) = advanced.first() {
                    completer.edges.forest.add_root(id, paid);
                    completer.trace.note(|| Event::Accept(id));
                }
            }
        }
        Ok(())
    }

    fn make_all_phrases_roots(&mut self) {
        let Completer { grammar, edges, stepper, .. } = &mut self.chart.completer;
        for id in (0..edges.all().len()).map(EdgeId::new) {
            let edge = edges[id];
            if edge.head.is_passive()
                && grammar.backbone.words(edge.head.symbol()).is_none()
                && !edge.words.is_empty()
                && let Some(cost) = stepper.close_fragment(edge.content)
            {
                edges.forest.add_root(id, cost);
            }
        }
    }

    /// Goes on until no edge is new and no goal has widened.
    fn run(&mut self, strategy: Strategy) -> Flow {
        let Self { chart, earley, head_corner } = self;
        let (inherited, mut forecast) = (head_corner.bytes(), Forecast::new());
        loop {
            let others = head_corner.bytes() - inherited;
            while let Some(task) = chart.completer.agenda.pop() {
                if task.edge.0.is_multiple_of(64) {
                    chart.completer.other_bytes = chart.index.bytes() + others;
                }
                consider(chart, earley, strategy, task)?;
                if forecast.is_due(chart.completer.budget.work()) {
                    foresee(&mut forecast, chart, earley, strategy)?;
                }
            }
            while let Some(id) = chart.goals.next_grown() {
                chart.completer.other_bytes = chart.index.bytes() + others;
                let Goal { symbol, restriction, masks, .. } = chart.goals[id];
                let Completer { trace, filter, .. } = &mut chart.completer;
                trace.note(|| Event::Goal(filter[symbol].symbol, restriction, masks));
                match strategy {
                    Strategy::Earley => earley.predict(chart, id)?,
                    Strategy::HeadCorner => head_corner.predict(chart, id)?,
                }
            }
            if chart.completer.agenda.is_empty() {
                let Some(goal) = chart.goals.next_stale() else { return Ok(()) };
                earley.revisit(chart, goal)?;
            }
        }
    }
}

#[inline]
fn consider<W: WordSet>(
    chart: &mut Chart<W>,
    earley: &mut Earley<W>,
    strategy: Strategy,
    task: Task,
) -> Flow {
    match strategy {
        Strategy::Earley => earley.consider(chart, task),
        Strategy::HeadCorner => HeadCorner::consider(chart, task.edge),
    }
}

/// Fails if the edges on the agenda will pass a limit.
#[cold]
fn foresee<W: WordSet>(
    forecast: &mut Forecast,
    chart: &mut Chart<W>,
    earley: &mut Earley<W>,
    strategy: Strategy,
) -> Flow {
    let used = |chart: &Chart<W>| chart.completer.budget.shares(chart.completer.bytes());
    let Completer { agenda, edges, budget, .. } = &chart.completer;
    let (waiting, before) = (agenda.len(), used(chart));
    if !forecast.is_worrying(budget.work(), edges.all().len() - waiting, waiting, before) {
        return Ok(());
    }
    let file = |place| -> Flow<_> {
        if let Some(task) = chart.completer.agenda.take(place) {
            consider(chart, earley, strategy, task)?;
        }
        Ok(used(chart))
    };
    if Forecast::is_hopeless(waiting, before, file)? { Err(Halt::Foreseen) } else { Ok(()) }
}
