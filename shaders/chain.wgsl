// What every pass shares. The capitalised constants, the array aliases and the functions `landscape_at`, `guide_of`,
// `rebuild`, `observe` and `histogram_cells` are generated from the model by src/backend/gpu/formula/model-shader.ts.

// What one dispatch is to do. src/backend/gpu/commands.ts writes it.
struct Job {
  step: vec2u, // low and high word
  key: vec2u,
  first_chain: u32,
  chains: u32,
  steps: u32,
  slot: u32, // where the staged passes keep this step's sample
  steps_to_histogram: u32,
  birth: u32, // 1: chains stay put, and those that have no state yet are rebuilt
}

// The functions of the slow variables that a chain carries along. The first is βĀ.
struct Landscape {
  defined: bool,
  carried: Carried,
}

// A reconstruction, reduced to what later steps need. Fast variables are not kept: the host can draw them again from
// the step of their birth. The first KEPT measured values are the levels' weights, or the positions that are steered.
struct Candidate {
  defined: bool,
  weight: f32, // −βV + log J − log ν̄ + βĀ
  measured: Measured,
}

// A move of the slow variables, for the reconstruction to complete.
struct Offer {
  wanted: bool, // whether it passed the macroscopic test
  here: Slow,
  kept: Measured,
  there: Slow,
  energy: f32, // βĀ there
  log_uniform: f32,
}

// What a reconstruction makes of an offer. It adds to the uniform what the two weights leave out of the micro test.
struct Attempt {
  candidate: Candidate,
  log_uniform: f32,
  depth: u32, // the levels that were passed
  completed: bool,
}

// The weight of a candidate that is defined, and cannot be accepted.
const DECLINED = 0.5 * UNBORN;

// Sums over the steps since the host last emptied them. They are short and centred, so float32 holds them.
struct Moments {
  centre: f32,
  sum: f32,
  squares: f32,
}

// Counts are floats, which are exact up to 2²⁴.
struct Chain {
  weight: f32,
  age: f32,
  clock: f32,
  macro_accepted: f32,
  macro_refused: f32,
  rebuilt: f32,
  micro_accepted: f32,
  micro_refused: f32,
  z: Slow,
  measured: Measured,
  carried: Carried,
}

// src/kernel/record.ts gives the host this layout.
struct Record {
  chain: Chain,
  channels: array<Moments, CHANNELS>,
}

// What became of one step. "Refused" is out of range or undefined.
struct Outcome {
  macro_accepted: u32,
  macro_refused: u32,
  micro_accepted: bool,
  micro_refused: bool,
  depth: u32,
  completed: bool,
}

@group(0) @binding(0) var<uniform> job: Job;
@group(1) @binding(0) var<storage, read> table: Table;
