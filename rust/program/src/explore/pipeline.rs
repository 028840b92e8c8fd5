//! Breadth-first exploration as a pipeline: any thread expands a run of states, and one thread
//! numbers their successors, run after run in order.

use std::collections::BTreeMap;

use crossbeam_channel::{Receiver, Sender, unbounded};
use dgrw_base::internal::Reporter;
use dgrw_base::{Limits, Progress, Result};
use dgrw_model::internal::ModelBuilder;

use super::Reachable;
use super::batch::Batch;
use super::horizon::StateTest;
use super::store::Store;
use super::successors::{Scratch, Successors};
use crate::expr::Exprs;

/// The most states of one run.
const LONG_RUN: usize = 512;
/// Fewer states than this are not worth handing to another thread.
const SHORT_RUN: usize = 64;
/// Runs are cut shorter where they would have more transitions than about this.
const RUN_TRANSITIONS: usize = 1 << 14;
/// Progress is reported each time this many transitions are done.
const REPORT_EVERY: usize = 1 << 17;

/// A run of states, and then their transitions.
#[derive(Default)]
struct Job<const WIDTH: usize> {
    first: usize,
    states: Vec<u64>,
    /// Whether they lie too deep to be expanded.
    is_beyond: bool,
    batch: Batch<WIDTH>,
    error: Option<dgrw_base::Error>,
}

#[derive(Clone, Copy)]
struct Expander<'a> {
    exprs: &'a Exprs,
    successors: &'a Successors,
    is_needed: Option<&'a StateTest<'a>>,
    limits: &'a Limits,
}

impl Expander<'_> {
    fn run<const WIDTH: usize>(self, job: &mut Job<WIDTH>, scratch: &mut Scratch) {
        let Self { exprs, successors, is_needed, limits } = self;
        let is_needed =
            if job.is_beyond { Some(&(|_: &[u64]| false) as &StateTest) } else { is_needed };
        job.error =
            successors.expand(exprs, &job.states, is_needed, limits, scratch, &mut job.batch).err();
    }

    fn help<const WIDTH: usize>(
        self,
        jobs: Receiver<Box<Job<WIDTH>>>,
        done: Sender<Box<Job<WIDTH>>>,
    ) {
        let mut scratch = Scratch::default();
        for mut job in jobs {
            self.run(&mut job, &mut scratch);
            if done.send(job).is_err() {
                return;
            }
        }
    }
}

pub(super) struct Pipeline<'a, const WIDTH: usize> {
    expander: Expander<'a>,
    progress: Reporter<'a>,
    store: Store<WIDTH>,
    builder: ModelBuilder,
    actions: Vec<u8>,
    scratch: Scratch,
    /// The states that have been given to a job.
    assigned: usize,
    /// The states whose rows are complete.
    finished: usize,
    /// The most states of the next run, judging by the transitions of the last.
    longest: usize,
    /// If the depth is bounded: the states up to the end of the deepest layer whose end is known, and
    /// the further layers that are to be expanded.
    layers: Option<(usize, u64)>,
}

impl<'a, const WIDTH: usize> Pipeline<'a, WIDTH> {
    /// `store` holds the initial states.
    pub(super) fn new(
        exprs: &'a Exprs,
        successors: &'a Successors,
        store: Store<WIDTH>,
        is_needed: Option<&'a StateTest<'a>>,
        limits: &'a Limits,
        progress: Reporter<'a>,
    ) -> Self {
        let expander = Expander { exprs, successors, is_needed, limits };
        let builder = ModelBuilder::new(successors.program().kind);
        Self {
            expander,
            progress,
            store,
            builder,
            actions: Vec::new(),
            scratch: Scratch::default(),
            assigned: 0,
            finished: 0,
            longest: 1,
            layers: None,
        }
    }

    /// Expands the states that are reached in fewer than so many `steps`, or else all.
    pub(super) fn run(mut self, steps: Option<u64>) -> Result<Reachable> {
        let initial = self.store.len();
        self.layers = steps.map(|steps| if steps == 0 { (0, 0) } else { (initial, steps - 1) });
        let helpers = rayon::current_num_threads() - 1;
        rayon::in_place_scope(|scope| {
            let (send_job, jobs) = unbounded();
            let (send_done, done) = unbounded();
            for _ in 0..helpers {
                let (expander, jobs, send_done) = (self.expander, jobs.clone(), send_done.clone());
                scope.spawn(move |_| expander.help(jobs, send_done));
            }
            drop(send_done);
            self.coordinate(4 * helpers, &send_job, &jobs, &done)
        })?;
        Ok(Reachable {
            builder: self.builder,
            valuations: self.store.into_words(),
            actions: self.actions,
            initial,
        })
    }

    /// Keeps up to `ahead` jobs under way, and expands states itself when none is ready.
    fn coordinate(
        &mut self,
        ahead: usize,
        send_job: &Sender<Box<Job<WIDTH>>>,
        jobs: &Receiver<Box<Job<WIDTH>>>,
        done: &Receiver<Box<Job<WIDTH>>>,
    ) -> Result<()> {
        let mut spare: Vec<Box<Job<WIDTH>>> = Vec::new();
        let mut ready = BTreeMap::new();
        let mut under_way = 0;
        while self.finished < self.store.len() {
            while under_way < ahead && self.assignable() >= SHORT_RUN {
                // Spread a narrow frontier over all threads.
                let share = (self.store.len() - self.finished) / ahead;
                let job = self.assign(spare.pop(), share.clamp(SHORT_RUN, LONG_RUN));
                under_way += usize::from(send_job.send(job).is_ok());
            }
            // Jobs are recorded in order. Until the next one is ready, take in a finished one, or
            // else do a waiting one, or else wait.
            let mut job = if under_way == 0 {
                let job = self.assign(spare.pop(), LONG_RUN);
                self.expand(job)
            } else if let Some(job) = ready.remove(&self.finished) {
                under_way -= 1;
                job
            } else {
                let own = |_| jobs.try_recv().map(|job| self.expand(job));
                let job = done.try_recv().or_else(own).or_else(|_| done.recv());
                let job = job.expect("a helper holds a job");
                ready.insert(job.first, job);
                continue;
            };
            self.record(&mut job)?;
            spare.push(job);
        }
        Ok(())
    }

    /// The states that are ready for a job. Under a bound on the depth, one layer waits for the other.
    fn assignable(&self) -> usize {
        let open = self.layers.filter(|&(end, further)| further > 0 || self.assigned < end);
        open.map_or(self.store.len(), |(end, _)| end) - self.assigned
    }

    /// A job for the next states, at most `most` of them.
    fn assign(&mut self, spare: Option<Box<Job<WIDTH>>>, most: usize) -> Box<Job<WIDTH>> {
        let mut job = spare.unwrap_or_default();
        let count = most.min(self.longest).min(self.assignable());
        job.is_beyond = matches!(self.layers, Some((end, 0)) if self.assigned >= end);
        job.first = self.assigned;
        job.states.clear();
        job.states.extend_from_slice(self.store.states(self.assigned, count));
        self.assigned += count;
        job
    }

    fn expand(&mut self, mut job: Box<Job<WIDTH>>) -> Box<Job<WIDTH>> {
        self.expander.run(&mut job, &mut self.scratch);
        job
    }

    /// Numbers the job's successors and appends its rows to the model.
    fn record(&mut self, job: &mut Job<WIDTH>) -> Result<()> {
        if let Some(error) = job.error.take() {
            return Err(error);
        }
        let (batch, limits) = (&job.batch, self.expander.limits);
        let before = self.builder.targets.len();
        self.builder.extend(
            &batch.state_ends,
            &batch.choice_ends,
            &batch.weights,
            &batch.tiny,
            limits,
        )?;
        self.store.number(&batch.targets, &mut self.builder.targets)?;
        limits.reserve(&mut self.actions, batch.actions.len(), "the model's actions")?;
        self.actions.extend_from_slice(&batch.actions);
        for deadlock in &batch.deadlocks {
            self.builder.note_deadlock(job.first + deadlock, limits)?;
        }
        for state in &batch.unexpanded {
            self.builder.note_unexpanded(job.first + state, limits)?;
        }
        self.finished += batch.state_ends.len();
        if let Some((_, further @ 1..)) = self.layers.filter(|&(end, _)| self.finished == end) {
            self.layers = Some((self.store.len(), further - 1));
        }
        // Runs grow no faster than twofold, in case the next states have far more transitions.
        let fitting = RUN_TRANSITIONS * batch.state_ends.len() / batch.len();
        self.longest = fitting.clamp(1, LONG_RUN.min(2 * self.longest));
        if let Some(report) = self.progress
            && self.builder.targets.len() / REPORT_EVERY > before / REPORT_EVERY
        {
            report(Progress::new("building the model", self.finished, None));
        }
        Ok(())
    }
}
