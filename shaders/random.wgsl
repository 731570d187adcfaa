// How a step spends its Philox blocks. src/kernel/formula/stream.ts does the same in float64.
//
// The first block of a macroscopic step holds one draw (32 + 20 bits), the uniform of its test (32 bits) and two
// normals for the reconstruction (24 + 20 bits). A small model needs no other block.

const FIRST_NORMAL_BLOCK = 0x80000000u;

// Which chain is at which step. With a block number this is Philox's counter.
struct Stream {
  chain: u32,
  step: vec2u,
  key: vec2u,
}

fn stream_of(index: u32) -> Stream {
  return Stream(job.first_chain + index, job.step, job.key);
}

// The host cuts dispatches where the step's low word would overflow.
fn later(stream: Stream, steps: u32) -> Stream {
  return Stream(stream.chain, vec2u(stream.step.x + steps, stream.step.y), stream.key);
}

// In this order, three of the first four products stay the same from step to step.
fn counter_of(stream: Stream, block: u32) -> vec4u {
  return vec4u(stream.chain, stream.step.x, block, stream.step.y);
}

fn block_at(stream: Stream, block: u32) -> vec4u {
  return philox(counter_of(stream, block), stream.key);
}

fn fraction_of(draw: Draw) -> f32 {
  return (f32(i32(draw.minor)) + 0.5) * 0x1p-20f;
}

// A draw from the top 24 bits of a word, for a radius of up to 5.9, and from its low 8 bits below `width` more.
fn short_draw(word: u32, more: u32, width: u32) -> Draw {
  return Draw((word & 0xFFFFFF00u) | 0x80u, (((more << 8u) | (word & 0xFFu)) << (12u - width)) & 0xFFFFFu);
}

fn first_draw(head: vec4u) -> Draw {
  return Draw(head.x, head.w >> 12u);
}

fn spare_draw(head: vec4u) -> Draw {
  return short_draw(head.z, head.w, 12u);
}

fn test_uniform(head: vec4u) -> f32 {
  return log_uniform(head.y);
}

// `head` is block `first_block`. Every further block gives two draws.
fn draw_proposal(stream: Stream, first_block: u32, head: vec4u) -> Draws {
  var draws: Draws;
  draws[0] = first_draw(head);
  // With nothing to rebuild, the spare draw is the proposal's. Otherwise the loop writes over it.
  draws[1] = spare_draw(head);
  /* unroll up to 4 */ for (var block = 0u; block < EXTRA_DRAW_BLOCKS; block++) {
    let words = block_at(stream, first_block + 1u + block);
    draws[HEAD_DRAWS + 2u * block] = Draw(words.x, words.y >> 12u);
    draws[HEAD_DRAWS + 2u * block + 1u] = Draw(words.z, words.w >> 12u);
  }
  return draws;
}

// `head` is the step's block 0. Every further block gives six normals.
fn draw_normals(stream: Stream, head: vec4u) -> Normals {
  var normals: Normals;
  let spare = normal_pair(spare_draw(head));
  normals[0] = spare.x;
  normals[1] = spare.y;
  /* unroll up to 4 */ for (var block = 0u; block < NORMAL_BLOCKS; block++) {
    let words = block_at(stream, FIRST_NORMAL_BLOCK + block);
    /* unroll */ for (var i = 0u; i < 3u; i++) {
      let pair = normal_pair(short_draw(words[i], words.w >> (10u * i), 10u));
      normals[2u + 6u * block + 2u * i] = pair.x;
      normals[3u + 6u * block + 2u * i] = pair.y;
    }
  }
  return normals;
}
