// Pass 2: the macroscopic proposal and its test.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = id.x;
  if (index >= job.chains) {
    return;
  }
  var unborn = false;
  if (job.birth == 1u) {
    unborn = load(WEIGHT, index) <= UNBORN;
  }
  let z = load_z(job.slot - 1u, index);
  let moved = macro_move(Site(z, landscape_at(z).carried), unborn, stream_of(index), heads[index]);
  let flags = moved.accepted | (moved.refused << REFUSED_SHIFT) | (job.step.x << STAMP_SHIFT);
  planes[word_at(flags_plane(job.slot), index)] = flags;
  store_z(job.slot, index, moved.site.z);
  store(LOG_UNIFORM, index, moved.log_uniform);
  if (WEIGHT_LACKS_ENERGY) {
    store(PROPOSED_ENERGY, index, moved.site.carried[0]);
  }

  if (COMPACT && moved.accepted > 0u) {
    // Should the indirect dispatch miss this chain, the run must fail.
    store(CANDIDATE_WEIGHT, index, PENDING);
    enqueue(0u, index);
  }
}
