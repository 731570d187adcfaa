// The macroscopic step: propose new slow variables, and test them against Ā.
// A file in moves/ supplies `propose` and `log_proposal_ratio`.

struct Site {
  z: Slow,
  carried: Carried,
}

struct MacroMove {
  site: Site,
  accepted: u32,
  refused: u32,
  // Given acceptance with probability α, u/α is a fresh uniform. This is its logarithm, for the micro test.
  log_uniform: f32,
}

// Whether a group of variables moves. The window's place is random, since a fixed sweep would not be reversible.
fn is_moving(group: u32, draws: Draws) -> bool {
  if (WINDOW == GROUPS) {
    return true;
  }
  let start = ((draws[WINDOW_DRAW].major >> 16u) * GROUPS) >> 16u;
  return select(group + GROUPS, group, group >= start) - start < WINDOW;
}

// `x` moved by whole periods into [low, low + period). Rounding may not put it on the far end.
fn wrap(x: f32, low: f32, period: f32, top: f32) -> f32 {
  return clamp(x - period * floor((x - low) / period), low, top);
}

fn macro_step(last: MacroMove, draws: Draws, log_u: f32, unborn: bool) -> MacroMove {
  let here = last.site;
  var z = propose(here, draws);
  /* unroll */ for (var i = 0u; i < SLOW; i++) {
    if (PERIOD[i] > 0.0) {
      z[i] = wrap(z[i], LOW[i], PERIOD[i], TOP[i]);
    }
    z[i] = select(here.z[i], z[i], is_moving(GROUP_OF[i], draws) & (job.birth == 0u));
  }
  let landscape = landscape_at(z);
  let there = Site(z, landscape.carried);
  let log_ratio = here.carried[0] - there.carried[0] + log_proposal_ratio(here, there, draws);
  let passes = select(is_finite(log_ratio) & (log_u <= log_ratio), unborn, job.birth == 1u);

  var next = last;
  next.refused += u32(!landscape.defined);
  if (landscape.defined & passes) {
    next.site = there;
    next.accepted += 1u;
    next.log_uniform = select(log_u - min(log_ratio, 0.0), 0.0, unborn);
  }
  return next;
}

// `head` is the step's block 0. A power of a reversible kernel is reversible, so one micro test serves them all.
fn macro_move(start: Site, unborn: bool, stream: Stream, head: vec4u) -> MacroMove {
  var moved = macro_step(MacroMove(start, 0u, 0u, 0.0), draw_proposal(stream, 0u, head), test_uniform(head), unborn);
  /* unroll up to 0 */ for (var extra = 0u; extra < EXTRA_MACRO_STEPS; extra++) {
    let block = (extra + 1u) * (EXTRA_DRAW_BLOCKS + 1u);
    let words = block_at(stream, block);
    moved = macro_step(moved, draw_proposal(stream, block, words), test_uniform(words), unborn);
  }
  return moved;
}
