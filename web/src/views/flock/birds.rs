//! Which bird is in which state, and where it is. The engine knows only counts; identities are for the eye.

use starling_core::{Configuration, RuleId, StateId};
use starling_figures::Point;

use crate::playback::Frame;

/// The most birds drawn.
pub const MOST: u64 = 2_000;
/// Up to this many stand in rows, large enough to wear their states.
pub const LABELLED: usize = 120;

/// In a crowd the eye follows no more than this many birds that meet. Others change where they stand.
const MOST_FLIGHTS: usize = 12;

struct Flight {
    to: Point,
    faces_left: bool,
    began: f64,
    duration: f64,
}

pub struct Bird {
    pub state: StateId,
    /// Lags behind `state` until the birds have met.
    pub shown: StateId,
    pub leader: bool,
    pub faces_left: bool,
    pub at: Point,
    home: Point,
    flight: Option<Flight>,
}

pub struct Flock {
    pub birds: Vec<Bird>,
    /// The width of a bird.
    pub size: f64,
    laid_out: (Point, usize),
    last_time: f64,
    /// Steps through the birds in a scattered order.
    turn: u64,
}

/// A fixed scatter in [0, 1).
fn scatter(n: u64) -> f64 {
    let mixed = (n + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 / (1u64 << 53) as f64
}

/// Where a bird stands while others meet at `spots`: up or down, out of their way.
fn make_way(home: Point, spots: &[Point], size: f64, height: f64) -> Point {
    let near =
        spots.iter().find(|spot| (spot.0 - home.0).abs() < size && (spot.1 - home.1).abs() < 1.1 * size);
    let Some(spot) = near else { return home };
    let aside = if home.1 < spot.1 { spot.1 - 1.1 * size } else { spot.1 + 1.1 * size };
    (home.0, aside.max(0.5 * size).min(height - 0.75 * size))
}

/// How many birds to draw for each state.
fn shares(configuration: &Configuration) -> Vec<i64> {
    let (agents, mut sum, mut drawn) = (u128::from(configuration.agents()), 0, 0);
    let share = |&count: &u64| {
        sum += u128::from(count);
        let upto = ((sum * agents.min(MOST.into()) + agents / 2) / agents) as i64;
        upto - std::mem::replace(&mut drawn, upto)
    };
    configuration.counts().iter().map(share).collect()
}

impl Flock {
    pub fn new(frame: &Frame) -> Self {
        let mut flock =
            Self { birds: Vec::new(), size: 0.0, laid_out: Default::default(), last_time: 0.0, turn: 0 };
        flock.begin(frame);
        flock
    }

    fn begin(&mut self, frame: &Frame) {
        let Ok(start) = frame.protocol.initial(&frame.input) else { return };
        self.match_counts(&start);
        self.birds.iter_mut().for_each(|bird| bird.leader = false);
        for &(state, leaders) in frame.protocol.leaders() {
            let mut birds: Vec<&mut Bird> =
                self.birds.iter_mut().filter(|bird| bird.state == state).collect();
            let crowned = (birds.len() as f64 * leaders as f64 / start.count(state) as f64).round() as usize;
            birds.iter_mut().take(crowned).for_each(|bird| bird.leader = true);
        }
        self.match_counts(&frame.configuration);
    }

    fn next_index(&mut self) -> usize {
        self.turn += 1;
        (scatter(self.turn) * self.birds.len() as f64) as usize
    }

    /// Changes as few birds as it can. Says whether it changed any.
    fn match_counts(&mut self, configuration: &Configuration) -> bool {
        let mut lacking = shares(configuration);
        let (total, before) = (lacking.iter().sum::<i64>() as usize, self.birds.len());
        self.birds.truncate(total);
        self.birds.iter().for_each(|bird| lacking[bird.state.index()] -= 1);
        let wanted =
            lacking.iter().enumerate().flat_map(|(state, &n)| (0..n).map(move |_| StateId::new(state)));
        let mut wanted: Vec<StateId> = wanted.collect();
        let changed = !wanted.is_empty() || total != before;
        if total > LABELLED {
            (1..wanted.len()).for_each(|i| wanted.swap(i, (scatter(i as u64) * (i + 1) as f64) as usize));
        }
        let (first, kept) = (self.next_index(), self.birds.len());
        // A prime stride visits every bird, and spreads the changes over the whole flock.
        for index in (0..kept).map(|i| (first + i * 7_919 % kept) % kept) {
            let bird = &mut self.birds[index];
            if lacking[bird.state.index()] < 0
                && let Some(state) = wanted.pop()
            {
                lacking[bird.state.index()] += 1;
                (bird.state, bird.shown, bird.flight) = (state, state, None);
            }
        }
        for state in wanted {
            let (at, home) = ((f64::NAN, 0.0), (0.0, 0.0));
            self.birds.push(Bird {
                state,
                shown: state,
                leader: false,
                faces_left: false,
                at,
                home,
                flight: None,
            });
        }
        changed
    }

    /// Birds for the left side of a rule: the picked ones, else those at rest.
    fn cast(&mut self, states: &[StateId], picked: &[usize]) -> Option<Vec<usize>> {
        let mut cast = Vec::new();
        for &state in states {
            let (first, all) = (self.next_index(), self.birds.len());
            let fits = |index: &usize| {
                self.birds.get(*index).is_some_and(|b| b.state == state) && !cast.contains(index)
            };
            let around = || (0..all).map(|i| (first + i) % all).filter(fits);
            let resting = || around().find(|&index| self.birds[index].flight.is_none());
            let bird = picked.iter().copied().find(fits).or_else(resting).or_else(|| around().next())?;
            cast.push(bird);
        }
        Some(cast)
    }

    fn gather(&mut self, cast: &[usize], now: f64, duration: f64) {
        let n = cast.len() as f64;
        let sum = cast
            .iter()
            .fold((0.0, 0.0), |sum, &i| (sum.0 + self.birds[i].home.0, sum.1 + self.birds[i].home.1));
        let mut row = cast.to_vec();
        row.sort_by(|&a, &b| self.birds[a].home.0.total_cmp(&self.birds[b].home.0));
        let width = self.laid_out.0.0;
        let gap = (self.size * 1.05).min(width / n);
        let middle = (sum.0 / n).max(gap * n / 2.0).min(width - gap * n / 2.0);
        for (seat, index) in row.into_iter().enumerate() {
            let offset = seat as f64 - (n - 1.0) / 2.0;
            let to = (middle + offset * gap, sum.1 / n - self.size * 0.3);
            let bird = &mut self.birds[index];
            bird.shown = bird.state;
            bird.flight = Some(Flight { to, faces_left: offset > 0.0, began: now, duration });
        }
    }

    fn meet(&mut self, frame: &Frame, rule: RuleId, picked: &[usize], now: f64, duration: f64) {
        let rule = frame.protocol.rule(rule);
        let Some(cast) = self.cast(&rule.pre, picked) else { return };
        let flights = || self.birds.iter().filter(|bird| bird.is_meeting()).count();
        let seen = self.birds.len() <= LABELLED || (duration > 0.0 && flights() < MOST_FLIGHTS);
        if seen {
            self.gather(&cast, now, duration);
        }
        for (&index, &state) in cast.iter().zip(&rule.post) {
            let bird = &mut self.birds[index];
            (bird.state, bird.shown) = (state, if seen { bird.shown } else { state });
        }
    }

    /// The engine skips meetings that change nothing, so the birds for one are found here.
    fn meet_in_vain(&mut self, frame: &Frame, now: f64, duration: f64) {
        for _ in 0..20 {
            let pair = [self.next_index(), self.next_index()];
            let [a, b] = pair.map(|index| self.birds[index].state);
            let acts =
                |&rule: &RuleId| [[a, b], [b, a]].iter().any(|pre| *frame.protocol.rule(rule).pre == *pre);
            if pair[0] != pair[1] && !frame.enabled.iter().any(acts) {
                return self.gather(&pair, now, duration);
            }
        }
    }

    /// Catches up with the run. Says whether anything happened.
    pub fn follow(
        &mut self,
        frame: &Frame,
        picked: &[usize],
        now: f64,
        duration: f64,
        show_null: bool,
    ) -> bool {
        if frame.configuration.agents() <= MOST && self.size > 0.0 {
            frame.fired.iter().for_each(|&rule| self.meet(frame, rule, picked, now, duration));
            if show_null && frame.advanced == Some(1) && frame.fired.is_empty() {
                self.meet_in_vain(frame, now, duration);
            }
        }
        let changed = self.match_counts(&frame.configuration);
        if frame.at == 0 && (changed || frame.advanced.is_none()) && !frame.protocol.leaders().is_empty() {
            self.begin(frame);
        }
        changed || frame.advanced != Some(0)
    }

    fn lay_out(&mut self, (width, height): Point) {
        let n = self.birds.len();
        let cell_for = |columns: usize| {
            (width / (columns as f64 + 0.5)).min(height / (n.div_ceil(columns) as f64 + 0.15) / 1.1)
        };
        let rows = n.div_ceil(
            (1..=n.min(LABELLED)).max_by(|&a, &b| cell_for(a).total_cmp(&cell_for(b))).unwrap_or(1),
        );
        let columns = n.div_ceil(rows);
        let cell = ((width / (columns as f64 + 0.5)).min(190.0), (height / (rows as f64 + 0.15)).min(170.0));
        self.size = if n <= LABELLED {
            (cell_for(columns) * 0.7).min(96.0)
        } else {
            (width * height / n as f64).sqrt() * 0.95
        };
        for (index, bird) in self.birds.iter_mut().enumerate() {
            let (i, jitter) =
                (index as f64, (scatter(2 * index as u64) - 0.5, scatter(2 * index as u64 + 1) - 0.5));
            let (x, y) = if n <= LABELLED {
                let row = index / columns;
                let in_row = columns.min(n - row * columns) as f64;
                let stagger =
                    if in_row < columns as f64 || rows == 1 { 0.0 } else { (row % 2) as f64 * 0.36 - 0.18 };
                let across = (index % columns) as f64 - (in_row - 1.0) / 2.0 + stagger + jitter.0 * 0.14;
                (across * cell.0, (row as f64 - (rows as f64 - 1.0) / 2.0 + jitter.1 * 0.2 - 0.04) * cell.1)
            } else {
                // Two irrational strides cover a rectangle evenly, and a soft squeeze rounds its corners.
                let (u, v) =
                    (2.0 * (i * 0.754_877_666).fract() - 1.0, 2.0 * (i * 0.569_840_291).fract() - 1.0);
                (
                    u * (1.0 - v * v * 0.25).sqrt() * (width - self.size) / 2.0,
                    v * (1.0 - u * u * 0.25).sqrt() * (height - self.size) / 2.0,
                )
            };
            bird.home = (width / 2.0 + x, height / 2.0 + y);
            if self.laid_out.0 != (width, height) || (bird.at.0.is_nan() && n > LABELLED) {
                bird.at = bird.home;
            } else if bird.at.0.is_nan() {
                bird.at = (-self.size, height * 0.15);
            }
        }
        self.laid_out = ((width, height), n);
    }

    /// Moves the birds on to `time`. Says whether any is still under way.
    pub fn fly(&mut self, room: Point, time: f64, calm: bool) -> bool {
        if self.laid_out != (room, self.birds.len())
            || self.birds.last().is_some_and(|bird| bird.at.0.is_nan())
        {
            self.lay_out(room);
        }
        let (elapsed, mut moving) = ((time - self.last_time).clamp(1.0, 50.0), false);
        self.last_time = time;
        let few = self.birds.iter().filter(|_| self.birds.len() <= LABELLED);
        let spots: Vec<Point> = few.filter_map(|bird| bird.flight.as_ref().map(|flight| flight.to)).collect();
        for bird in &mut self.birds {
            let (mut goal, mut ease) = (make_way(bird.home, &spots, self.size, room.1), 110.0);
            if let Some(flight) = &bird.flight {
                let progress =
                    if flight.duration > 0.0 { (time - flight.began) / flight.duration } else { 1.0 };
                if progress > 0.42 {
                    bird.shown = bird.state;
                }
                (goal, ease, bird.faces_left) = (flight.to, flight.duration / 9.0, flight.faces_left);
                if progress > 0.68 {
                    (goal, bird.flight, bird.faces_left) = (bird.home, None, false);
                }
            }
            let gap = (goal.0 - bird.at.0, goal.1 - bird.at.1);
            let there = calm || gap.0.abs() + gap.1.abs() < 0.3;
            let share = if there { 1.0 } else { 1.0 - (-elapsed / ease).exp() };
            bird.at = (bird.at.0 + gap.0 * share, bird.at.1 + gap.1 * share);
            moving |= !there || bird.flight.is_some();
        }
        moving
    }

    pub fn at(&self, point: Point) -> Option<usize> {
        let distances =
            self.birds.iter().map(|bird| (bird.at.0 - point.0).hypot(bird.at.1 + self.size * 0.1 - point.1));
        let nearest = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|nearest| nearest.1 < (self.size * 0.7).max(14.0)).map(|nearest| nearest.0)
    }
}

impl Bird {
    pub fn is_meeting(&self) -> bool {
        self.flight.is_some()
    }
}
