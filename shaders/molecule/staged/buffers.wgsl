// What the passes of a rigid move hand to each other, for each replica.

struct Handover {
  head: vec4u,
  proposal: Proposal,
  candidate: Candidate,
  positions: array<vec3f, CAPACITY>,
}

@group(1) @binding(4) var<storage, read_write> handovers: array<Handover>;
