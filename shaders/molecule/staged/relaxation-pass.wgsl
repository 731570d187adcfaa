// One attempt of a move that is not rigid.
@compute @workgroup_size(WORKGROUP)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let replica = replica_of(group.x);
  if (job.attempt == 0u && thread == 0u) {
    clear_counts(replica);
  }
  whole_attempt(replica, attempt_of(job.attempt), thread);
}
