import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { crc32 } from "node:zlib";
import { messageOf, RunError } from "../base/errors.js";
import { dawnAdapters, dawnAdvice, dawnGpu } from "./dawn.js";
import type { Platform, Thread } from "./platform.js";

/** The build puts the worker beside this module. */
const WORKER_FILE = "./cpu-worker.js";

export const platform: Platform = {
  adapters: dawnAdapters,
  gpu: dawnGpu,
  advice: dawnAdvice,
  cores: availableParallelism,
  startThreads(most) {
    const script = new URL(WORKER_FILE, import.meta.url);
    const length = Math.min(availableParallelism(), most);
    return length > 1 && existsSync(script) ? Array.from({ length }, () => startThread(script)) : [];
  },
  document: async () => (await import("linkedom")).parseHTML("<html></html>").document,
  crc32,
};

function startThread(script: URL): Thread {
  let failure: unknown;
  const worker = new Worker(script, { execArgv: [] });
  worker.on("error", (error) => (failure = error)).unref();
  return {
    ask: (message, transfer) =>
      new Promise((resolve, reject) => {
        const fail = (): void => reject(new RunError(`A worker thread failed: ${messageOf(failure)}`));
        if (failure) return fail();
        worker.once("exit", fail).once("message", (reply) => (worker.off("exit", fail).unref(), resolve(reply)));
        worker.ref();
        worker.postMessage(message, transfer && [transfer]);
      }),
    stop: () => void worker.terminate(),
  };
}
