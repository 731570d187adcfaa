// The public library. It runs in a browser as it is. In Node, import from "mm-mcmc/node".

// Models
export { parseModel } from "./input/model-file/model-file.js";
export type { InputFile } from "./base/text.js";
export { BUILT_IN_MODELS } from "./input/build.js";
export type { Expression, ModelDescription } from "./model/description.js";
export type { ModelInput, ModelSource } from "./input/source.js";
export { parseMolecule } from "./input/parse-molecule.js";

// Running
export { adapterAdvice, listDevices, openDevice, type OpenDevice } from "./backend/devices.js";
export { InputError, type Place, RunError } from "./base/errors.js";
export type { DeviceInfo } from "./kernel/backend.js";
export { createSampler, run } from "./sampler/create.js";
export type { Draw } from "./sampler/draws.js";
export type { AdvanceOptions, Progress, RunOptions, SamplerOptions } from "./sampler/options.js";
export type { Sampler } from "./sampler/sampler.js";
export { mergeCheckpoints, resumeSampler, saveCheckpoint } from "./output/checkpoint/in-memory.js";

// Results
export { formatResult } from "./output/result-text.js";
export type { Warning } from "./model/model.js";
export { plotProfile } from "./output/plot/free-energy.js";
export type { ChainStatistics } from "./analysis/chain-statistics.js";
export type { Profile } from "./analysis/profiles.js";
export type { Result } from "./analysis/result.js";
export type { Summary } from "./analysis/summary.js";
export { formatChainsCsv } from "./output/chain-table.js";
export { formatReport } from "./output/report.js";

// The other commands
export { type Benchmark, benchmark, type BenchmarkCase, type BenchmarkOptions } from "./bench/benchmark.js";
export { formatBenchmark } from "./bench/benchmark-text.js";
export { learn, type Learning, type LearnOptions } from "./planning/learning/keep.js";
export type { EstimatorGain, Gain } from "./study/compare.js";
export { gain, type GainOptions } from "./study/gain.js";
export { formatGain } from "./study/gain-text.js";
export type { Interval } from "./study/intervals.js";
export { reproduce, type ReproduceOptions, type Reproduction } from "./study/reproduce.js";

// For a front end, to show models and results as the command line does
export { csvLine } from "./output/csv.js";
export { figure, withError } from "./output/figures.js";
export { decodeText } from "./base/text.js";
export { type Figure, renderSvg } from "./output/plot/render.js";
export { type Skeleton, skeletonOf, THREE_ATOM_TEXT } from "./api/presentation.js";
