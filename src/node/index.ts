// The library for Node: all of "mm-mcmc", on Dawn's adapters and worker threads, and with files.
import { crc32 } from "node:zlib";
import { usePlatform } from "../backend/devices.js";
import { useDocument } from "../output/plot/render.js";
import { useCrc32 } from "../output/checkpoint/blocks.js";
import { startThreads } from "./cpu-threads.js";
import { dawnAdapters, dawnAdvice } from "./dawn.js";

usePlatform({ adapters: dawnAdapters, advice: dawnAdvice, startThreads });
useDocument(async () => (await import("linkedom")).parseHTML("<html></html>").document);
useCrc32(crc32);

export * from "../index.js";
export { loadModel, readInputFile } from "./files.js";
export { mergeFolders } from "./folder/merge-folders.js";
export type { FolderOptions, ResumeOptions } from "./folder/options.js";
export type { StoredResult } from "./folder/outputs.js";
export { type SlurmJob, type SlurmOptions, submitSlurmJob, writeSlurmJob } from "./folder/slurm.js";
export { resumeFolder, runInFolder } from "./folder/stored-run.js";
