// Pass 4: the microscopic test. A rejection puts the last slow variables back.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = id.x;
  if (index >= job.chains) {
    return;
  }
  let at = word_at(flags_plane(job.slot), index);
  let flags = planes[at];
  let weight = load(WEIGHT, index);
  let offered = load(CANDIDATE_WEIGHT, index);
  let candidate = Candidate(offered > UNBORN, offered, Measured());
  let rebuilt = (flags & COUNT_MASK) > 0u;
  let accepted = rebuilt & micro_accepts(weight, candidate, load(LOG_UNIFORM, index));

  let verdict = select(0u, MICRO_ACCEPTED, accepted) | select(0u, MICRO_REFUSED, rebuilt & !candidate.defined);
  planes[at] = flags | verdict | select(JUDGED, 0u, rebuilt & (offered == PENDING));
  store(WEIGHT, index, select(weight, offered, accepted));
  /* unroll up to 4 */ for (var i = 0u; i < KEPT; i++) {
    if (accepted) {
      store(FIRST_KEPT + i, index, load(measured_plane(job.slot) + i, index));
    }
  }
  if (rebuilt & !accepted) {
    store_z(job.slot, index, load_z(job.slot - 1u, index));
  }
}
