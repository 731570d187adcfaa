// Between passes 2 and 3: one level, for the chains that passed the one before. Those that fail it pay for no other.

fn change_at(level: u32, index: u32, weight: f32) -> f32 {
  return weight - load(FIRST_KEPT + level, index);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= atomicLoad(&queue.lengths[LEVEL])) {
    return;
  }
  let index = queue.chains[LEVEL * job.chains + id.x];
  let weights = measured_plane(job.slot);
  let weighed = weigh_level(LEVEL, load_z(job.slot, index), load(PROPOSED_ENERGY, index), stream_of(index), heads[index]);
  let change = change_at(LEVEL, index, weighed.weight);
  let log_u = load(LOG_UNIFORM, index);
  if (passes_level(weighed, log_u, change)) {
    let last = max(LEVEL, 1u) - 1u;
    let before = select(0.0, change_at(last, index, load(weights + last, index)), LEVEL > 0u);
    store(LOG_UNIFORM, index, uniform_after(log_u, change, before));
    store(weights + LEVEL, index, weighed.weight);
    enqueue(LEVEL + 1u, index);
  } else {
    // The tally pass reads from this how far the chain came.
    store(weights + LEVEL, index, UNBORN);
    store(CANDIDATE_WEIGHT, index, select(UNBORN, DECLINED, weighed.defined));
  }
}
