// The levels of levels.wgsl in one invocation. The staged schedule gives each a pass instead.

fn attempt(offer: Offer, stream: Stream, head: vec4u) -> Attempt {
  var made = Attempt(Candidate(true, DECLINED, Measured()), offer.log_uniform, 0u, true);
  var old: array<f32, LEVELS>;
  /* unroll */ for (var level = 0u; level < LEVELS; level++) {
    old[level] = offer.kept[level];
  }
  var weights: array<f32, LEVELS>;
  var before = 0.0;
  for (var alive = offer.wanted; alive & (made.depth < LEVELS);) {
    let weighed = weigh_level(made.depth, offer.there, offer.energy, stream, head);
    let change = weighed.weight - old[made.depth];
    alive = passes_level(weighed, made.log_uniform, change);
    weights[made.depth] = weighed.weight;
    made.candidate.defined = weighed.defined;
    made.log_uniform = select(0.0, uniform_after(made.log_uniform, change, before), alive);
    made.depth += u32(alive);
    before = change;
  }
  if (made.depth == LEVELS) {
    made.candidate = reconstruct(offer.there, offer.energy, draw_normals(stream, head));
    /* unroll */ for (var level = 0u; level < LEVELS; level++) {
      made.candidate.measured[level] = weights[level];
    }
  }
  return made;
}
