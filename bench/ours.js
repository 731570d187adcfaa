// One run of mm-mcmc in a process of its own, as every peer has. Arguments: MODEL OPTIONS-AS-JSON [LEARNT-FILE]
import { importBuilt, peakMegabytes } from "./processes.js";

const { loadModel, readInputFile, run } = await importBuilt();
const [model, json, learnt] = process.argv.slice(2);
const { coordinates, ...options } = JSON.parse(json);
const result = await run(await loadModel(model, { coordinates }), {
  ...options,
  freeEnergy: learnt && readInputFile(learnt),
});
const { acceptance, observables, timing, chains, steps } = result;
const warnings = result.warnings.map(({ code }) => code);
const figures = { ...timing, samples: chains * steps, peakMegabytes: peakMegabytes() };
console.log(JSON.stringify({ acceptance, observables, warnings, ...figures }));
