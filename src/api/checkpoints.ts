// Checkpoints as bytes, for a browser or for a store of your own.
import { InputError } from "../base/errors.js";
import { type Result, resultOf } from "../analysis/result.js";
import { restoreSampler } from "./run.js";
import { checkOptions } from "./options.js";
import type { Control } from "../sampler/control.js";
import type { DeviceOptions } from "../backend/devices.js";
import type { Sampler } from "../sampler/sampler.js";
import { Checkpoint, checkpointParts } from "../output/checkpoint/checkpoint.js";
import { joinShards, notesOnShards } from "../output/checkpoint/merge.js";
import { orderShards } from "../output/checkpoint/shards.js";

/** All that is needed to go on with a run. During `advance`, await it in `onProgress`. */
export async function saveCheckpoint(sampler: Sampler): Promise<Uint8Array<ArrayBuffer>> {
  const parts = [...checkpointParts(sampler.state())];
  const bytes = new Uint8Array(parts.reduce((size, { length }) => size + length, 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}

/** A sampler that goes on from a checkpoint, on any backend. */
export async function resumeSampler(
  checkpoint: Uint8Array | ArrayBuffer,
  options: DeviceOptions & Control = {},
): Promise<Sampler> {
  checkOptions(options);
  return restoreSampler(await openBytes(checkpoint, "checkpoint").readState(), options);
}

/** The result of a whole ensemble, from the checkpoints of its shards in any order. */
export async function mergeCheckpoints(checkpoints: (Uint8Array | ArrayBuffer)[]): Promise<Result> {
  const shards = orderShards(checkpoints.map((bytes, i) => openBytes(bytes, `checkpoints[${i}]`)));
  return resultOf(await joinShards(shards), notesOnShards(shards));
}

function openBytes(given: Uint8Array | ArrayBuffer, name: string): Checkpoint {
  const bytes = given instanceof ArrayBuffer ? new Uint8Array(given) : given;
  if (!(bytes instanceof Uint8Array))
    throw new InputError("expected the bytes of a checkpoint, as a Uint8Array or an ArrayBuffer.", { key: name });
  return new Checkpoint({
    name,
    size: bytes.length,
    read: (into, at) => into.set(bytes.subarray(at, at + into.length)),
  });
}
