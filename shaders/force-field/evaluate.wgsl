// The force field at `position`. All threads call these together, and get the same hard and soft energy.
// Both begin and end with a barrier, and place the virtual sites.

var<workgroup> energy_shares: array<vec2f, WORKGROUP>;

fn share_below(index: u32, width: u32) -> vec2f {
  return select(vec2f(0.0), energy_shares[min(index, width - 1u)], index < width);
}

// A tree with four branches at each node.
fn total_energies(thread: u32, share: vec2f) -> vec2f {
  energy_shares[thread] = share;
  for (var width = u32(WORKGROUP); width > 1u; width = (width + 3u) / 4u) {
    workgroupBarrier();
    let quarter = (width + 3u) / 4u;
    if (thread < quarter) {
      let later = share_below(thread + 2u * quarter, width) + share_below(thread + 3u * quarter, width);
      energy_shares[thread] += share_below(thread + quarter, width) + later;
    }
  }
  return workgroupUniformLoad(&energy_shares[0]);
}

// A loop over the hard and the soft terms halves the code.
fn shares_of_terms(thread: u32, soft_only: bool, weights: vec2f) -> vec2f {
  var shares = vec2f(0.0);
  for (var part = u32(soft_only); part < 2u; part++) {
    let is_soft = part == 1u;
    let energy = energy_of_terms(thread, select(HARD_HEADING, SOFT_HEADING, is_soft), select(weights.x, weights.y, is_soft));
    shares += select(vec2f(energy, 0.0), vec2f(0.0, energy), is_soft);
  }
  return shares;
}

// Afterwards `force_on` gives −∇(hard + softness × soft). The solvent's force is multiplied by `solvent_weight`.
// With 0 the solvent is skipped, and is missing from the soft energy.
fn evaluate(thread: u32, softness: f32, solvent_weight: f32) -> vec2f {
  workgroupBarrier();
  for (var atom = thread; atom < atom_count(); atom += WORKGROUP) { clear_force(atom); }
  workgroupBarrier();
  place_sites(thread);
  var shares = shares_of_terms(thread, false, vec2f(1.0, softness));
  shares.y += solvent_energy(thread, solvent_weight != 0.0, softness * solvent_weight);
  spread_site_forces(thread);
  return total_energies(thread, shares);
}

// The solvent is included, and the forces stay as they are. With `soft_only` the hard energy is given as 0.
fn energies(thread: u32, soft_only: bool) -> vec2f {
  workgroupBarrier();
  place_sites(thread);
  var shares = shares_of_terms(thread, soft_only, vec2f(0.0));
  shares.y += solvent_energy(thread, true, 0.0);
  return total_energies(thread, shares);
}
