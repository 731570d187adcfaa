// The fused schedule: all of a round's attempts on one replica, in one workgroup.

fn rigid_attempt(replica: Replica, attempt: Attempt, thread: u32) {
  let head = random(replica, attempt.index, 0u);
  let proposal = propose(replica, attempt, head.x);
  var candidate: Candidate;
  if (agreed(thread, proposal.passed == 1u)) {
    candidate = reconstruct(replica, attempt, proposal, thread);
  }
  let accepted = agreed(thread, micro_accepts(replica, proposal, candidate, head));
  storageBarrier();
  if (accepted) {
    keep(replica, thread, candidate.energies);
  }
  if (thread == 0u) {
    count_outcome(replica, attempt, proposal, accepted);
  }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let replica = replica_of(group.x);
  if (thread == 0u) {
    clear_counts(replica);
  }
  for (var index = 0u; index < u32(table.attempt_count); index++) {
    let attempt = attempt_of(index);
    if (is_rigid(attempt)) {
      rigid_attempt(replica, attempt, thread);
    } else {
      whole_attempt(replica, attempt, thread);
    }
    storageBarrier();
    workgroupBarrier();
  }
}
