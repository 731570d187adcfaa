// The fused schedule: many whole steps in one dispatch, with the chain in registers.

// Each round of Philox waits for the last. So a step's first block is made during the two steps before it, half in
// each, and those rounds overlap. That keeps a processor busy when too few chains run to hide the wait.
struct Feed {
  first: Stream,
  head: vec4u,
  half_made: vec4u,
}

fn start_feed(index: u32) -> Feed {
  let first = stream_of(index);
  var half_made = counter_of(later(first, 1u), 0u);
  /* unroll */ for (var round = 0u; round < 5u; round++) {
    half_made = philox_round(half_made, first.key, round);
  }
  return Feed(first, block_at(first, 0u), half_made);
}

fn move_feed(feed: ptr<function, Feed>, stream: Stream) {
  var head = (*feed).half_made;
  var half_made = counter_of(later(stream, 2u), 0u);
  /* unroll */ for (var round = 0u; round < 5u; round++) {
    half_made = philox_round(half_made, stream.key, round);
    head = philox_round(head, stream.key, 5u + round);
  }
  (*feed).head = head;
  (*feed).half_made = half_made;
}

fn next_step(chain: ptr<function, Chain>, feed: ptr<function, Feed>, done: u32) -> Outcome {
  let stream = later((*feed).first, done);
  let head = (*feed).head;
  let moved = macro_move(Site((*chain).z, (*chain).carried), (*chain).weight <= UNBORN, stream, head);
  let rebuilt = moved.accepted > 0u;
  let offer = Offer(rebuilt, (*chain).z, (*chain).measured, moved.site.z, moved.site.carried[0], moved.log_uniform);
  let made = attempt(offer, stream, head);
  let candidate = made.candidate;
  move_feed(feed, stream);
  let accepted = rebuilt & micro_accepts((*chain).weight, candidate, made.log_uniform);
  if (accepted) {
    (*chain).weight = candidate.weight;
    (*chain).z = moved.site.z;
    (*chain).measured = candidate.measured;
    (*chain).carried = moved.site.carried;
  }
  return Outcome(moved.accepted, moved.refused, accepted, rebuilt & !candidate.defined, made.depth, made.completed);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < job.chains) {
    records[id.x].chain = run_chain(id.x);
  }
}
