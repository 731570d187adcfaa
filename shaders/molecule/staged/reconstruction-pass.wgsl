// A replica that failed the macro test frees its workgroup at once.
@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let replica = replica_of(group.x);
  let proposal = handovers[group.x].proposal;
  if (agreed(thread, proposal.passed == 1u)) {
    let candidate = reconstruct(replica, attempt_of(job.attempt), proposal, thread);
    for (var atom = thread; atom < atoms(); atom += WORKGROUP) {
      handovers[group.x].positions[atom] = position[atom];
    }
    if (thread == 0u) {
      handovers[group.x].candidate = candidate;
    }
  }
  if (thread == 0u) {
    finish(replica);
  }
}
