// What the benchmark needs of the sources that the package does not export. Vite builds it into bench/build/internals.
export { createSimdForces } from "../../src/backend/cpu/simd/forces.js";
export { buildMoleculeModel } from "../../src/input/build.js";
export { createForces } from "../../src/molecule/force-field/forces.js";
export { samplerWith } from "../../test/support/toy-molecules.js";
