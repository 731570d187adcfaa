// Adds the trace to each chain's statistics, and leaves its latest state where the next step will look for it.

struct Feed {
  index: u32,
}

fn start_feed(index: u32) -> Feed {
  return Feed(index);
}

fn next_step(chain: ptr<function, Chain>, feed: ptr<function, Feed>, done: u32) -> Outcome {
  let index = (*feed).index;
  let slot = done + 1u;
  let flags = planes[word_at(flags_plane(slot), index)];
  let accepted = (flags & MICRO_ACCEPTED) != 0u;
  (*chain).z = load_z(slot, index);
  /* unroll */ for (var i = 0u; i < MEASURED; i++) {
    (*chain).measured[i] = select((*chain).measured[i], load(measured_plane(slot) + i, index), accepted);
  }
  var depth = 0u;
  var alive = (flags & COUNT_MASK) > 0u;
  /* unroll */ for (var level = 0u; level < LEVELS; level++) {
    alive &= load(measured_plane(slot) + level, index) > UNBORN;
    depth += u32(alive);
  }
  let fresh = ((flags ^ ((job.step.x + done) << STAMP_SHIFT)) >> STAMP_SHIFT) == 0u;
  return Outcome(
    flags & COUNT_MASK,
    (flags >> REFUSED_SHIFT) & COUNT_MASK,
    accepted,
    (flags & MICRO_REFUSED) != 0u,
    depth,
    fresh & ((flags & JUDGED) != 0u),
  );
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = id.x;
  if (index >= job.chains) {
    return;
  }
  var chain = run_chain(index);
  // A job begins with a tally of no steps, when only the record has the weight.
  chain.weight = select(load(WEIGHT, index), chain.weight, job.steps == 0u);
  chain.carried = landscape_at(chain.z).carried;
  records[index].chain = chain;
  store(WEIGHT, index, chain.weight);
  store_z(0u, index, chain.z);
  /* unroll */ for (var i = 0u; i < KEPT; i++) {
    store(FIRST_KEPT + i, index, chain.measured[i]);
  }
}
