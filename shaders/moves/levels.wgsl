// Levels between the macroscopic and the microscopic one. Each draws its own variables, and tests the change of its
// weight against the change of the weight before it (delayed acceptance). The micro test is the last of the series.

fn weigh_level(level: u32, z: Slow, energy: f32, stream: Stream, head: vec4u) -> Level {
  // These are the first of the normals that the whole reconstruction will draw.
  var normals: LevelNormals;
  let spare = normal_pair(spare_draw(head));
  normals[0] = spare.x;
  normals[1] = spare.y;
  /* unroll up to 4 */ for (var block = 0u; block < LEVEL_BLOCKS; block++) {
    if (block < BLOCKS_OF[level]) {
      let words = block_at(stream, FIRST_NORMAL_BLOCK + block);
      /* unroll */ for (var i = 0u; i < 3u; i++) {
        let pair = normal_pair(short_draw(words[i], words.w >> (10u * i), 10u));
        normals[2u + 6u * block + 2u * i] = pair.x;
        normals[3u + 6u * block + 2u * i] = pair.y;
      }
    }
  }
  var weighed = level_at(level, z, normals);
  weighed.weight += select(0.0, energy, WEIGHT_LACKS_ENERGY);
  weighed.defined &= is_finite(weighed.weight) & (weighed.weight > DECLINED);
  return weighed;
}

// One uniform serves every test, as in macro-proposal.wgsl. Its logarithm carries the last level's change, `before`,
// so that each test reads: log u ≤ change.
fn passes_level(weighed: Level, log_u: f32, change: f32) -> bool {
  return weighed.defined & ((job.birth == 1u) | (log_u <= change));
}

fn uniform_after(log_u: f32, change: f32, before: f32) -> f32 {
  return select(log_u + max(change - before, 0.0), log_u, job.birth == 1u);
}
