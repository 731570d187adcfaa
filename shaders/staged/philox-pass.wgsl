// Pass 1: the step's first Philox block. A larger model draws its further blocks where it spends them, so that
// a rejected chain never pays for a reconstruction's normals.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (COMPACT && id.x == 0u) {
    for (var which = 0u; which < QUEUES; which++) {
      atomicStore(&queue.lengths[which], 0u);
    }
    atomicStore(&queue_workgroups[0], 0u);
  }
  if (id.x < job.chains) {
    heads[id.x] = block_at(stream_of(id.x), 0u);
  }
}
