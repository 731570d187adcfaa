// Uniforms and normals from the bits of a Philox block. src/kernel/variates.ts does the same in float64.

// The randomness of one normal pair, or of one variable's place in a table.
struct Draw {
  major: u32,
  minor: u32, // below 2²⁰
}

// The logarithm of a uniform, in [−22.9, 0].
fn log_uniform(bits: u32) -> f32 {
  return min(log((f32(bits) + 0.5) * 0x1p-32f), 0.0);
}

// Two independent standard normals by Box and Muller, at a radius of up to 6.7.
fn normal_pair(draw: Draw) -> vec2f {
  let angle = (f32(i32(draw.minor & 0x3FFFFu)) - 131071.5) * (TAU * 0x1p-20f);
  return sqrt(-2.0 * log_uniform(draw.major)) * rotate_quarters(draw.minor >> 18u, angle);
}
