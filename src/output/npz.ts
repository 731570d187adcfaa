// NumPy's .npz: a zip archive of .npy arrays, written in pieces so that no array need be whole in memory.
import { Zip, ZipPassThrough } from "fflate";

export interface NpzArray {
  name: string;
  shape: number[];
  /** The values in order, with the last axis fastest. */
  pieces: Iterable<Float64Array>;
}

/** A zip archive ends at 4 GiB. The rest is room for its headers. */
export const MAX_NPZ_BYTES = 2 ** 32 - 2 ** 24;

const NPY_MAGIC = [0x93, ...new TextEncoder().encode("NUMPY"), 1, 0];
const NPY_ALIGNMENT = 64;

export function* npzParts(arrays: Iterable<NpzArray>): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, part) => {
    if (error) throw error;
    ready.push(part);
  });
  for (const { name, shape, pieces } of arrays) {
    // A slash would make a folder of a name when the archive is unpacked.
    const entry = new ZipPassThrough(`${name.replace(/[/\\%\p{Cc}]/gu, encodeURIComponent)}.npy`);
    // A fixed date gives equal runs equal files.
    entry.mtime = new Date(2000, 0, 1);
    zip.add(entry);
    entry.push(npyHeader(shape));
    for (const piece of pieces) {
      entry.push(new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength));
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}

function npyHeader(shape: number[]): Uint8Array {
  const text = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`;
  const before = NPY_MAGIC.length + 2;
  const length = NPY_ALIGNMENT * Math.ceil((before + text.length + 1) / NPY_ALIGNMENT) - before;
  const padded = new TextEncoder().encode(`${text.padEnd(length - 1)}\n`);
  return Uint8Array.of(...NPY_MAGIC, length & 255, length >> 8, ...padded);
}
