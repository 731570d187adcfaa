// Arrays as blocks of bytes, each followed by its CRC-32. A block is a view, so no array is copied.
import { platform } from "#platform";

const BLOCK_BYTES = 2 ** 24;
const CHECKSUM_BYTES = 4;

/** A file, or bytes in memory. */
export interface ByteSource {
  name: string;
  size: number;
  /** Fills `into` with the bytes from `position` on. */
  read(into: Uint8Array, position: number): void;
}

export function storedSize(bytes: number): number {
  return bytes + CHECKSUM_BYTES * Math.ceil(bytes / BLOCK_BYTES);
}

export function* checksummed(array: ArrayBufferView): Generator<Uint8Array> {
  for (const block of blocksOf(array)) yield* [block, new Uint8Array(Uint32Array.of(platform.crc32(block)).buffer)];
}

/** Fills `array` from what `checksummed` gave, and returns whether every checksum held. */
export function readChecksummed(source: ByteSource, position: number, array: ArrayBufferView): boolean {
  const checksum = new Uint32Array(1);
  for (const block of blocksOf(array)) {
    source.read(block, position);
    source.read(new Uint8Array(checksum.buffer), position + block.length);
    if (checksum[0] !== platform.crc32(block)) return false;
    position += block.length + CHECKSUM_BYTES;
  }
  return true;
}

function* blocksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += BLOCK_BYTES)
    yield new Uint8Array(buffer, byteOffset + at, Math.min(BLOCK_BYTES, byteLength - at));
}
