// Moves between the values of discrete variables, each of which is held as its value's index plus a fraction.
// Either one variable moves alone, by a symmetric step, or an event is picked by its rate, as in kinetic Monte Carlo.
// The guide holds each event's rate, and then an entry for each variable that an event sets: the index that it gets.

const NO_EVENT = EVENTS;

fn total_rate(guide: Guide) -> f32 {
  var total = 0.0;
  /* unroll */ for (var event = 0u; event < EVENTS; event++) {
    total += guide[event];
  }
  return total;
}

// Rounding cannot pick an event whose rate is 0.
fn pick_event(guide: Guide, bits: u32) -> u32 {
  let threshold = f32(i32(bits >> 8u)) * 0x1p-24f * total_rate(guide);
  var picked = NO_EVENT;
  var before = 0.0;
  /* unroll */ for (var event = 0u; event < EVENTS; event++) {
    picked = select(picked, event, (before <= threshold) & (guide[event] > 0.0));
    before += guide[event];
  }
  return picked;
}

// Any other of `size` values. The lowest bit gives the direction, so that the step is exactly symmetric.
fn other_value(z: f32, size: u32, bits: u32) -> f32 {
  let distance = 1u + (((bits >> 16u) * (size - 1u)) >> 16u);
  let index = u32(z) + select(size - distance, distance, (bits & 1u) == 1u);
  return f32(select(index, index - size, index >= size)) + 0.5;
}

fn propose(here: Site, draws: Draws) -> Slow {
  let guide = guide_of(here.carried);
  let choice = (draws[0].minor * CHOICES) >> 20u;
  let noise = normal_pair(draws[1]).x;
  var z = here.z;
  /* unroll */ for (var i = 0u; i < SLOW; i++) {
    let alone = select(z[i] + NOISE[i] * noise, other_value(z[i], VALUES[i], draws[0].major), VALUES[i] > 0u);
    z[i] = select(z[i], alone, choice == CHOICE_OF[i]);
  }
  let picked = select(pick_event(guide, draws[0].major), NO_EVENT, choice < LONERS);
  /* unroll */ for (var entry = 0u; entry < ENTRIES; entry++) {
    let i = ENTRY_VARIABLE[entry];
    z[i] = select(z[i], guide[EVENTS + entry] + 0.5, picked == ENTRY_EVENT[entry]);
  }
  return z;
}

// That an event from `start` leads to `end`, which differs from it in `changed` variables. Several events may.
fn chance(start: Site, end: Site, changed: u32) -> f32 {
  let guide = guide_of(start.carried);
  var explained: Tallies;
  /* unroll */ for (var entry = 0u; entry < ENTRIES; entry++) {
    let i = ENTRY_VARIABLE[entry];
    let index = guide[EVENTS + entry];
    // An entry that misses spoils the count for good.
    explained[ENTRY_EVENT[entry]] += select(SLOW + 1u, u32(index != floor(start.z[i])), index == floor(end.z[i]));
  }
  var leading = 0.0;
  /* unroll */ for (var event = 0u; event < EVENTS; event++) {
    leading += select(0.0, guide[event], explained[event] == changed);
  }
  return leading / max(total_rate(guide), 1.2e-38);
}

fn log_proposal_ratio(here: Site, there: Site, draws: Draws) -> f32 {
  var changed = 0u;
  /* unroll */ for (var i = 0u; i < SLOW; i++) {
    changed += u32((VALUES[i] > 0u) & (floor(here.z[i]) != floor(there.z[i])));
  }
  if (EVENTS == 0u || changed == 0u) {
    return 0.0;
  }
  let back = chance(there, here, changed);
  return select(UNBORN, safe_log(back) - safe_log(chance(here, there, changed)), back > 0.0);
}
