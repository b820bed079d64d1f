//! The loop that fills the chart of one sentence.

use super::agenda::Task;
use super::completer::Completer;
use super::earley::Earley;
use super::filing::Chart;
use super::forecast::Forecast;
use super::fragments::{self, Fragments};
use super::goals::{Goal, Masks};
use super::head_corner::HeadCorner;
use super::index::List;
use super::joiner::Joiner;
use super::limits::{Flow, Halt};
use super::stepper::{Content, Stepper};
use super::structures::{Restriction, Sought};
use super::trace::Event;
use super::word_set::WordSet;
use super::{Parse, Settings, Stats, Stopped, Strategy, Survey, stopped, survey};
use crate::compile::analysis::Analysed;
use crate::parse::forest::Packed;
use crate::parse::tables::Tables;
use crate::parse::words::Lattice;

/// What a parser remembers of features is dropped between sentences when it has grown to this.
const MAX_REMEMBERED_BYTES: usize = 96 << 20;

/// A chart with the two strategies that can fill it.
pub(super) struct Driver<'g, W> {
    chart: Chart<'g, W>,
    earley: Earley<W>,
    head_corner: HeadCorner,
}

impl<'g, W: WordSet> Driver<'g, W> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables) -> Self {
        let chart = Chart::new(grammar, tables);
        Self { chart, earley: Earley::new(), head_corner: HeadCorner::default() }
    }

    /// Takes back the memory of a forest that is no longer needed.
    pub fn recycle(&mut self, forest: Packed) {
        self.chart.completer.edges.forest = forest;
    }

    pub fn parse(&mut self, lattice: &Lattice, settings: Settings) -> Parse {
        let completer = &mut self.chart.completer;
        if completer.stepper.structures.bytes() + self.head_corner.bytes() > MAX_REMEMBERED_BYTES {
            completer.stepper = Stepper::new(completer.grammar, completer.tables);
            self.head_corner = HeadCorner::default();
        }
        completer.reset(&settings);
        let filled = self.fill(lattice, &settings);
        if !self.chart.joiner.is_empty() {
            self.chart.joiner = Joiner::new();
        }

        let completer = &mut self.chart.completer;
        let counted = filled.and_then(|()| {
            completer.graft(lattice);
            completer.edges.forest.count(completer.budget.deadline).map_err(Halt::from)
        });
        let survey = if settings.survey { survey::survey(completer) } else { Survey::default() };
        let count =
            counted.map_err(|halt| stopped::explain(completer, lattice, halt, settings.strategy));
        let Completer { edges, budget, trace, stepper, costs, .. } = completer;
        if count.is_err() {
            edges.forest.roots.clear();
        }
        let stats = Stats {
            active_edges: edges.all().len() as u64 - edges.passives(),
            passive_edges: edges.passives(),
            attempts: budget.attempts,
            work: budget.spent(),
        };
        let trace = trace.lines(stepper, edges, lattice.length);
        let (forest, costs) = (std::mem::take(&mut edges.forest), std::mem::take(costs));
        Parse { count, forest, stats, trace, survey, costs }
    }

    /// The fragments of a sentence. The settings must ask for a survey.
    pub fn fragments(
        mut self,
        lattice: &Lattice,
        settings: Settings,
    ) -> Result<Fragments, Stopped> {
        let Parse { count, mut forest, .. } = self.parse(lattice, settings);
        count.map(|_| fragments::find(&mut self.chart.completer, &mut forest, lattice.length))
    }

    fn fill(&mut self, lattice: &Lattice, settings: &Settings) -> Flow {
        let (completer, length) = (&mut self.chart.completer, lattice.length);
        lattice.lexemes.iter().try_for_each(|&placed| completer.scan(placed))?;
        lattice.made.iter().try_for_each(|made| completer.scan_made(made))?;
        match settings.survey {
            true => completer.filter.spread_everywhere(length),
            false => completer.filter.spread(length),
        }
        self.earley.reset(completer.filter.symbols().len());
        self.chart.reset(length);
        if !settings.survey {
            return self.seek_roots(length, settings.strategy);
        }
        for symbol in self.chart.completer.filter.symbols() {
            self.chart.want(symbol, Restriction::ANY, Masks::starting(W::before(length)));
        }
        self.run(settings.strategy)
    }

    /// Makes the start category a goal, and notes the edges that meet it.
    fn seek_roots(&mut self, length: usize, strategy: Strategy) -> Flow {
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
        let mut edges: Vec<_> = index.items(symbol, 0, List::Starting).map(|it| it.edge).collect();
        edges.extend(&index.bucket(symbol).empties);
        edges.retain(|&id| completer.edges[id].words == all);
        for id in edges {
            let (start, taken) = (Content::of(structure), completer.as_daughter(id));
            if let Some(&(_, paid)) =
                completer.stepper.advance(root, start, Some(taken), taken.extent)?.first()
            {
                completer.edges.forest.add_root(id, paid);
                completer.trace.note(|| Event::Accept(id));
            }
        }
        Ok(())
    }

    /// Goes on until no edge is new, no goal has widened, and no cell waits.
    fn run(&mut self, strategy: Strategy) -> Flow {
        let Self { chart, earley, head_corner } = self;
        let inherited = head_corner.bytes();
        let (mut forecast, mut of_cells) = (Forecast::new(), Forecast::new());
        loop {
            let others = chart.joiner.bytes() + head_corner.bytes() - inherited;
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
                match chart.goals.next_stale() {
                    Some(goal) => earley.revisit(chart, goal)?,
                    None if chart.joiner.is_settled() => return Ok(()),
                    None if of_cells.is_due(chart.completer.budget.work()) => {
                        foresee_cells(&mut of_cells, chart, earley, strategy)?;
                    }
                    None => chart.joiner.run_round(&mut chart.completer, chart.index.bytes())?,
                }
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

/// Fails if pairing off the cells that wait to be built will pass the limit on work.
#[cold]
fn foresee_cells<W: WordSet>(
    forecast: &mut Forecast,
    chart: &mut Chart<W>,
    earley: &mut Earley<W>,
    strategy: Strategy,
) -> Flow {
    let gaps = chart.completer.tables.gaps.unwrap_or(0);
    let share = |chart: &Chart<W>, cell| {
        chart.completer.budget.share_of::<W>(chart.joiner.cells.work_to_pair(cell, gaps))
    };
    let (budget, mut cells) = (&chart.completer.budget, chart.joiner.cells.unbuilt());
    let (waiting, mut used) = (cells.len(), budget.shares(0));
    if !forecast.are_cells_worrying(budget.work(), waiting, used, |at| share(chart, cells[at])) {
        return Ok(());
    }
    let before = used;
    let build = |place| -> Flow<_> {
        let cell = cells.swap_remove(place);
        let was_counted = chart.joiner.cells.has_new_edges(cell);
        chart.joiner.build_cell(&mut chart.completer, cell)?;
        while let Some(task) = chart.completer.agenda.pop() {
            consider(chart, earley, strategy, task)?;
        }
        if !was_counted && chart.joiner.cells.has_new_edges(cell) {
            used[0] += share(chart, cell);
        }
        Ok(used)
    };
    if Forecast::is_hopeless(waiting, before, build)? { Err(Halt::Foreseen) } else { Ok(()) }
}
