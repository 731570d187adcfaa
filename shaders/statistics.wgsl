// Runs a chain through a job's steps and keeps its statistics. The schedule supplies `start_feed` and `next_step`.

@group(1) @binding(1) var<storage, read_write> records: array<Record>;
@group(1) @binding(2) var<storage, read_write> histogram: array<atomic<u32>>;

// The first channels stay in registers during a dispatch. The rest are summed in place, since hundreds of live
// values take a compiler many seconds.
alias Held = array<Moments, HELD_CHANNELS>;

fn with_sample(last: Moments, observed: f32, is_first: bool) -> Moments {
  // The mark is so large that the host can count its occurrences in the sum of squares.
  let in_range = (bitcast<u32>(observed) & 0x7FFFFFFFu) < bitcast<u32>(LARGEST_VALUE);
  let value = select(UNDEFINED_MARK, observed, in_range);
  let centre = select(last.centre, value, is_first);
  let deviation = value - centre;
  return Moments(centre, last.sum + deviation, last.squares + deviation * deviation);
}

fn accumulate(chain: ptr<function, Chain>, held: ptr<function, Held>, index: u32, outcome: Outcome) {
  let values = observe((*chain).z, (*chain).measured, (*chain).carried, f32(outcome.depth));
  let is_first = (*chain).clock == 0.0;
  /* unroll */ for (var i = 0u; i < HELD_CHANNELS; i++) {
    (*held)[i] = with_sample((*held)[i], values[i], is_first);
  }
  /* unroll up to 0 */ for (var other = 0u; other < OTHER_CHANNELS; other++) {
    let i = HELD_CHANNELS + other;
    records[index].channels[i] = with_sample(records[index].channels[i], values[i], is_first);
  }
  (*chain).age = select((*chain).age + 1.0, 0.0, outcome.micro_accepted);
  (*chain).clock += f32(outcome.completed);
  (*chain).macro_accepted += f32(i32(outcome.macro_accepted));
  (*chain).macro_refused += f32(i32(outcome.macro_refused));
  (*chain).rebuilt += f32(outcome.macro_accepted > 0u);
  (*chain).micro_accepted += f32(outcome.micro_accepted);
  (*chain).micro_refused += f32(outcome.micro_refused);
}

// Groups of chains have their own counters, whose spread gives the histogram its errors.
fn count_in_histogram(index: u32, z: Slow, measured: Measured) {
  let first = ((job.first_chain + index) % HISTOGRAM_GROUPS) * HISTOGRAM_COUNTERS;
  let cells = histogram_cells(z, measured);
  /* unroll up to 4 */ for (var i = 0u; i < HISTOGRAMS; i++) {
    atomicAdd(&histogram[first + u32(cells[i])], 1u);
  }
}

// Stores the chain's channels, and returns the rest for the caller to store.
fn run_chain(index: u32) -> Chain {
  var chain = records[index].chain;
  var held: Held;
  /* unroll */ for (var i = 0u; i < HELD_CHANNELS; i++) {
    held[i] = records[index].channels[i];
  }
  var feed = start_feed(index);
  var done = 0u;
  var next_count = job.steps_to_histogram;
  // The atomics stay out of the inner loop, since a software adapter pays even for a branch not taken.
  while (done < job.steps) {
    for (let end = min(next_count, job.steps); done < end; done++) {
      let outcome = next_step(&chain, &feed, done);
      accumulate(&chain, &held, index, outcome);
    }
    if (done == next_count) {
      count_in_histogram(index, chain.z, chain.measured);
      next_count += HISTOGRAM_STRIDE;
    }
  }
  /* unroll */ for (var i = 0u; i < HELD_CHANNELS; i++) {
    records[index].channels[i] = held[i];
  }
  return chain;
}
