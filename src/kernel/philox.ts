// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): 128 random bits as a pure function of a counter and a key.

/** Writes the four words from `out[at]` on. Arguments are taken modulo 2³². shaders/philox.wgsl explains the products. */
export function philox(
  c0: number,
  c1: number,
  c2: number,
  c3: number,
  k0: number,
  k1: number,
  out: Uint32Array,
  at = 0,
): void {
  let a = c0 | 0;
  let b = c1 | 0;
  let c = c2 | 0;
  let d = c3 | 0;
  for (let round = 0, key0 = k0 | 0, key1 = k1 | 0; round < 10; round++) {
    const lowA = Math.imul(a, 0xd2511f53 | 0);
    const lowC = Math.imul(c, 0xcd9e8d57 | 0);
    const crossA = Math.imul(a & 0xffff, 0xd252) + Math.imul(a >>> 16, 0x1f53) - (lowA >>> 16);
    const crossC = Math.imul(c & 0xffff, 0x3262) + Math.imul(c >>> 16, 0x72a9) + (lowC >>> 16);
    const highA = Math.imul(a >>> 16, 0xd251) + (crossA >>> 16);
    a = (c - Math.imul(c >>> 16, 0x3261) - (crossC >>> 16)) ^ b ^ key0;
    c = highA ^ d ^ key1;
    b = lowC;
    d = lowA;
    key0 = (key0 + (0x9e3779b9 | 0)) | 0;
    key1 = (key1 + (0xbb67ae85 | 0)) | 0;
  }
  out[at] = a;
  out[at + 1] = b;
  out[at + 2] = c;
  out[at + 3] = d;
}
