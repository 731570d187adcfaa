// Checkpoints as bytes, for a browser or for a store of your own.
import { InputError } from "../../base/errors.js";
import { type Result, resultOf } from "../../analysis/result.js";
import { restoreSampler } from "../../sampler/create.js";
import { checkOptions, type Control, type DeviceOptions } from "../../sampler/options.js";
import type { Sampler } from "../../sampler/sampler.js";
import { Checkpoint, checkpointParts } from "./checkpoint.js";
import { problemFor } from "./layout.js";
import { joinShards, notesOnShards } from "./merge.js";
import { orderShards } from "./shards.js";

/** All that is needed to go on with a run. During `advance`, await it in `onProgress`. */
export async function saveCheckpoint(sampler: Sampler): Promise<Uint8Array<ArrayBuffer>> {
  const problem = await problemFor(sampler.state().plan);
  const parts = [...checkpointParts({ problem, ...sampler.state() })];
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
  const state = await joinShards(shards);
  return resultOf(state.problem, state, notesOnShards(shards));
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
