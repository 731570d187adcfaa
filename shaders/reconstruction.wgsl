// Weighs a whole state. moves/direct.wgsl, levels.wgsl or steering.wgsl supplies `attempt`, which makes that state.

// `energy` is βĀ(z).
fn reconstruct(z: Slow, energy: f32, normals: Normals) -> Candidate {
  var candidate = rebuild(z, normals);
  if (WEIGHT_LACKS_ENERGY) {
    candidate.weight += energy;
  }
  // An overflow is as undefined as a domain error.
  candidate.defined &= is_finite(candidate.weight) & (candidate.weight > UNBORN);
  return candidate;
}
