@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < job.chains * rung_count()) {
    handovers[id.x].proposal = propose(replica_of(id.x), attempt_of(job.attempt), handovers[id.x].head.x);
  }
}
