// For the passes in which a workgroup tries a geometry of one replica, in the force field's `position`.

var<workgroup> broken_walls: atomic<u32>;
var<workgroup> verdict: u32;

fn trial_twist(at: u32) -> vec2f {
  let atom = four(at);
  return twist(position[atom.x], position[atom.y], position[atom.z], position[atom.w]);
}

// Whether every atom has its hand, and every locked bond its side. `is_sure` skips the work but not the barriers.
fn keeps_walls(thread: u32, is_sure: bool) -> bool {
  if (thread == 0u) {
    atomicStore(&broken_walls, 0u);
  }
  workgroupBarrier();
  let hands = u32(table.hands);
  for (var i = thread; i < select(whole(hands), 0u, is_sure); i += WORKGROUP) {
    // The volume of four atoms has the sign of the sine of their dihedral.
    let at = hands + 1u + 5u * i;
    atomicAdd(&broken_walls, u32(!(number(at + 4u) * trial_twist(at).y > 0.0)));
  }
  let sides = u32(table.sides);
  for (var i = thread; i < select(whole(sides), 0u, is_sure); i += WORKGROUP) {
    let at = sides + 1u + 5u * i;
    atomicAdd(&broken_walls, u32(!(number(at + 4u) * trial_twist(at).x > 0.0)));
  }
  workgroupBarrier();
  return atomicLoad(&broken_walls) == 0u;
}

// The first thread's opinion, as a value that the whole workgroup may branch on. Inside such a branch it must not be
// called again: llvmpipe then loses the rest of the branch.
fn agreed(thread: u32, opinion: bool) -> bool {
  if (thread == 0u) {
    verdict = u32(opinion);
  }
  return workgroupUniformLoad(&verdict) == 1u;
}

// Makes the trial the replica's own geometry.
fn keep(replica: Replica, thread: u32, energies: vec2f) {
  for (var atom = thread; atom < atoms(); atom += WORKGROUP) {
    hold(replica, atom, position[atom]);
  }
  if (thread == 0u) {
    records[replica.first + HARD] = energies.x;
    records[replica.first + SOFT] = energies.y;
  }
}
