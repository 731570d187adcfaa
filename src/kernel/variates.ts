// Uniforms and normals from the bits of a Philox block, as shaders/variates.wgsl makes them.

// An angle has 20 bits, so two tables of 2¹⁰ rotations give its cosine and sine faster than Math does.
const rotations = (angleOf: (index: number) => number): Float64Array =>
  Float64Array.from({ length: 2048 }, (_, i) => (i % 2 ? Math.sin : Math.cos)(2 * Math.PI * angleOf(i >> 1)));
const COARSE = rotations((index) => index / 2 ** 10 - 1 / 8);
const FINE = rotations((index) => (index + 0.5) / 2 ** 20);

// Likewise a word's leading ten bits give a round number just above it, whose inverse and logarithm are tabulated.
const INVERSES = Float64Array.from({ length: 512 }, (_, i) => 2 ** -22 / (513 + i));
const LOGARITHMS = INVERSES.map((_, i) => Math.log((513 + i) / 1024));

/** log((bits + ½) / 2³²), to rounding. */
export function logUniform(bits: number): number {
  const shift = Math.clz32(bits);
  if (shift > 22) return Math.log((bits + 0.5) / 2 ** 32);
  const index = ((bits << shift) >>> 22) & 511;
  const x = (bits + 0.5) * (1 << shift) * INVERSES[index] - 1;
  return LOGARITHMS[index] - shift * Math.LN2 + x + x * x * (-1 / 2 + x * (1 / 3 + x * (-1 / 4 + x * (1 / 5))));
}

/** Writes two independent standard normals, at `out[at]` and `gap` further on. */
export function normalPair(major: number, minor: number, out: Float64Array, at: number, gap: number): void {
  const radius = Math.sqrt(-2 * logUniform(major));
  const coarse = (minor >> 10) << 1;
  const fine = (minor & 1023) << 1;
  out[at] = radius * (COARSE[coarse] * FINE[fine] - COARSE[coarse + 1] * FINE[fine + 1]);
  out[at + gap] = radius * (COARSE[coarse + 1] * FINE[fine] + COARSE[coarse] * FINE[fine + 1]);
}
