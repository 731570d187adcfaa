@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let replica = replica_of(group.x);
  let proposal = handovers[group.x].proposal;
  let candidate = handovers[group.x].candidate;
  let accepted = agreed(thread, micro_accepts(replica, proposal, candidate, handovers[group.x].head));
  storageBarrier();
  if (accepted) {
    for (var atom = thread; atom < atoms(); atom += WORKGROUP) {
      position[atom] = handovers[group.x].positions[atom];
    }
    keep(replica, thread, candidate.energies);
  }
  if (thread == 0u) {
    count_outcome(replica, attempt_of(job.attempt), proposal, accepted);
  }
}
