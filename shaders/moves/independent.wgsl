// Draws from a piecewise-constant likeness of exp(−βĀ), which cross any barrier in one step.
// Each group of one or two variables has an alias table of cells. The guide holds the draw's log density.

const COIN_MASK = (1u << COIN_BITS) - 1u;

fn pick_cell(group: u32, bits: u32) -> u32 {
  let cell = bits >> (32u - CELL_BITS[group]);
  // Entry 2 × cell is the count of coins that keep the cell, and the next entry is its alias.
  let entry = ALIAS_TABLE[group] + 2u * cell;
  return select(u32(i32(table[entry + 1u])), cell, f32(i32(bits & COIN_MASK)) < table[entry]);
}

fn propose(here: Site, draws: Draws) -> Slow {
  var cells: array<u32, GROUPS>;
  /* unroll */ for (var group = 0u; group < GROUPS; group++) {
    cells[group] = pick_cell(group, draws[GROUP_LEADER[group]].major);
  }
  var z: Slow;
  /* unroll */ for (var i = 0u; i < SLOW; i++) {
    let cell = (cells[GROUP_OF[i]] >> AXIS_SHIFT[i]) & (AXIS_CELLS[i] - 1u);
    let fraction = select(fraction_of(draws[i]), 0.5, AXIS_CENTRED[i]);
    var place = f32(i32(cell)) + fraction;
    // The end cells of an open axis stretch to infinity, so that no region is out of reach.
    if (AXIS_TAILS[i]) {
      place = select(place, 2.0 - 1.0 / fraction, cell == 0u);
      place = select(place, f32(AXIS_CELLS[i] - 2u) + 1.0 / fraction, cell == AXIS_CELLS[i] - 1u);
    }
    z[i] = AXIS_LOW[i] + AXIS_WIDTH[i] * place;
  }
  return z;
}

fn log_proposal_ratio(here: Site, there: Site, draws: Draws) -> f32 {
  return guide_of(here.carried)[0] - guide_of(there.carried)[0];
}
