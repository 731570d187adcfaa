// Direct reconstruction: draw the fast variables afresh from ν̄( · | z).

fn attempt(offer: Offer, stream: Stream, head: vec4u) -> Attempt {
  return Attempt(reconstruct(offer.there, offer.energy, draw_normals(stream, head)), offer.log_uniform, 0u, true);
}
