// Pass 3: the reconstruction. A costly one runs only for the queued chains, which is the method's run-time gain.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  var index = id.x;
  var count = job.chains;
  if (COMPACT) {
    index = queue.chains[LEVELS * job.chains + id.x];
    count = atomicLoad(&queue.lengths[LEVELS]);
  }
  if (id.x >= count) {
    return;
  }
  // The reconstruction's normals lie in the block's last two words.
  let head = vec4u(0u, 0u, heads[index].z, heads[index].w);
  var offer: Offer;
  offer.there = load_z(job.slot, index);
  offer.energy = load(PROPOSED_ENERGY, index);
  if (STEERS) {
    offer.wanted = (planes[word_at(flags_plane(job.slot), index)] & COUNT_MASK) > 0u;
    offer.here = load_z(job.slot - 1u, index);
    offer.log_uniform = load(LOG_UNIFORM, index);
    /* unroll */ for (var i = 0u; i < KEPT; i++) {
      offer.kept[i] = load(FIRST_KEPT + i, index);
    }
  }
  let made = attempt(offer, stream_of(index), head);
  let weight = select(UNBORN, made.candidate.weight, made.candidate.defined);
  store(CANDIDATE_WEIGHT, index, select(PENDING, weight, made.completed));
  if (STEERS) {
    store(LOG_UNIFORM, index, made.log_uniform);
  }
  /* unroll */ for (var i = 0u; i < MEASURED; i++) {
    // The levels have stored their own weights.
    if (i >= LEVELS) {
      store(measured_plane(job.slot) + i, index, made.candidate.measured[i]);
    }
  }
}
