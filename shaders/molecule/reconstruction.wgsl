// Carries every atom to its place under a proposal that passed the macro test, and gives the energies there.
fn reconstruct(replica: Replica, attempt: Attempt, proposal: Proposal, thread: u32) -> Candidate {
  for (var atom = thread; atom < atoms(); atom += WORKGROUP) {
    position[atom] = carry(replica, attempt, proposal, atom);
  }
  let soft_only = attempt.soft_only;
  let found = energies(thread, soft_only);
  let is_allowed = keeps_walls(thread, soft_only);
  return Candidate(u32(is_allowed), vec2f(select(found.x, held_energies(replica).x, soft_only), found.y));
}
