// The example of ethanol, split up as pdb2gmx would leave it.
import { projectText } from "./molecule-fixtures.js";

const [rules, types, itp, system] = projectText("examples/ethanol.top").split(
  /(?=\[ (?:bondtypes|moleculetype|system) \])/,
);

export const ETHANOL_PARTS = {
  top: `#include "mine.ff/forcefield.itp"\n#include "ethanol.itp"\n${system}`,
  itp,
  forceField: {
    "mine.ff/forcefield.itp": `${rules}#include "ffbonded.itp"\n`,
    "mine.ff/ffbonded.itp": types,
    "mine.ff/aminoacids.rtp": "[ bondedtypes ]",
    "mine.ff/watermodels.dat": "tip3p TIP3P",
  },
};
