// What the staged passes hand to each other, in planes of one word a chain, so that neighbouring chains touch
// neighbouring memory and a pass moves only the words that it needs.

// The planes that each step writes over.
const WEIGHT = 0u;
const CANDIDATE_WEIGHT = 1u; // UNBORN where it is undefined
const PROPOSED_ENERGY = 2u;
const LOG_UNIFORM = 3u;
const FIRST_KEPT = 4u; // the current state's

// The candidate weight of a queued chain that is yet to be rebuilt.
const PENDING = 2.0 * UNBORN;

// Then comes the trace, with a slot for each step. The tally pass sums many slots at once, so the sums stay out of a
// step's memory traffic. src/backend/gpu/formula/sizing.ts counts the planes too.
fn flags_plane(slot: u32) -> u32 {
  return FIRST_KEPT + KEPT + slot * (1u + SLOW + MEASURED);
}

fn z_plane(slot: u32) -> u32 {
  return flags_plane(slot) + 1u;
}

// These are the candidate's, whether or not it was accepted.
fn measured_plane(slot: u32) -> u32 {
  return z_plane(slot) + SLOW;
}

// Bits 0 to 9 of the flags count accepted macroscopic steps, and bits 10 to 19 refused ones.
const COUNT_MASK = 0x3FFu;
const REFUSED_SHIFT = 10u;
const MICRO_REFUSED = 1u << 20u;
const MICRO_ACCEPTED = 1u << 21u;
const JUDGED = 1u << 22u;
// The top bits name the step, so that a stale slot cannot pass for a fresh one.
const STAMP_SHIFT = 23u;

// The chains that passed the macroscopic test, and then those that passed each level.
const QUEUES = LEVELS + 1u;

struct Queue {
  lengths: array<atomic<u32>, QUEUES>,
  chains: array<u32>,
}

@group(1) @binding(3) var<storage, read_write> heads: array<vec4u>;
@group(1) @binding(4) var<storage, read_write> planes: array<u32>;
@group(1) @binding(5) var<storage, read_write> queue: Queue;
@group(1) @binding(6) var<storage, read_write> queue_workgroups: array<atomic<u32>, 3>;

// The last queue is the reconstruction's, whose dispatch is only as large as it needs to be.
fn enqueue(which: u32, index: u32) {
  let place = atomicAdd(&queue.lengths[which], 1u);
  queue.chains[which * job.chains + place] = index;
  if (which == LEVELS && place % WORKGROUP == 0u) {
    atomicAdd(&queue_workgroups[0], 1u);
  }
}

// Planes that lay a power of two apart would compete for the same lines of a cache.
fn word_at(plane: u32, index: u32) -> u32 {
  return plane * ((job.chains | (PLANE_PADDING - 1u)) + 1u) + index;
}

fn load(plane: u32, index: u32) -> f32 {
  return bitcast<f32>(planes[word_at(plane, index)]);
}

fn store(plane: u32, index: u32, value: f32) {
  planes[word_at(plane, index)] = bitcast<u32>(value);
}

fn load_z(slot: u32, index: u32) -> Slow {
  var z: Slow;
  /* unroll */ for (var i = 0u; i < SLOW; i++) {
    z[i] = load(z_plane(slot) + i, index);
  }
  return z;
}

fn store_z(slot: u32, index: u32, z: Slow) {
  /* unroll */ for (var i = 0u; i < SLOW; i++) {
    store(z_plane(slot) + i, index, z[i]);
  }
}
