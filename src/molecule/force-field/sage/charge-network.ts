// The forward pass of OpenFF's graph network for AM1-BCC charges: six GraphSAGE layers, a readout for each atom,
// and charge equilibration. The layout of the weights is described in scripts/convert-sage.py.
import { bytesOf } from "../../../base/data-url.js";
import { neighboursOf, netCharge, type Structure } from "../../structure/structure.js";
import weightsUrl from "./data/charge-network.bin?url&inline";

interface Layer {
  biases: Float32Array;
  scales: Float32Array;
  /** For each input, its weight in every output. */
  weights: Int16Array;
}

const FEATURES = {
  elements: ["C", "O", "H", "N", "S", "F", "Br", "Cl", "I", "P"],
  degrees: [0, 1, 2, 3, 4, 5, 6],
  ringSizes: [3, 4, 5, 6],
};

const LAYERS = readLayers(bytesOf(weightsUrl).buffer);

function readLayers(buffer: ArrayBuffer): Layer[] {
  const layers: Layer[] = [];
  for (let offset = 0; offset < buffer.byteLength;) {
    const [outputs, inputs] = new Int32Array(buffer, offset, 2);
    const biases = new Float32Array(buffer, offset + 8, outputs);
    const scales = new Float32Array(buffer, biases.byteOffset + biases.byteLength, outputs);
    const weights = new Int16Array(buffer, scales.byteOffset + scales.byteLength, inputs * outputs);
    layers.push({ biases, scales, weights });
    offset = weights.byteOffset + weights.byteLength;
  }
  return layers;
}

/** Partial charges in e, which add up to the net charge. `formalCharges` are averaged over resonance forms. */
export function networkCharges(structure: Structure, formalCharges: number[]): number[] {
  const neighbours = neighboursOf(structure);
  let states: Float64Array[] = structure.atoms.map(({ element }, atom) =>
    Float64Array.from([
      ...FEATURES.elements.map((each) => Number(each === element)),
      ...FEATURES.degrees.map((each) => Number(each === neighbours[atom].length)),
      formalCharges[atom],
      ...FEATURES.ringSizes.map((size) =>
        Number(structure.rings.some((ring) => ring.length === size && ring.includes(atom))),
      ),
    ]),
  );
  for (const layer of LAYERS.slice(0, -2)) {
    states = states.map((own, atom, all) => {
      const input = besideMean(
        own,
        neighbours[atom].map((other) => all[other]),
      );
      return apply(layer, input).map((x) => Math.max(x, 0));
    });
  }
  const [hidden, output] = LAYERS.slice(-2);
  const readouts = states.map((state) =>
    apply(
      output,
      apply(hidden, state).map((x) => 1 / (1 + Math.exp(-x))),
    ),
  );

  const free = readouts.map(([prior, electronegativity, hardness]) => prior - electronegativity / hardness);
  const softness = readouts.map(([, , hardness]) => 1 / hardness);
  const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
  const potential = (netCharge(structure) - total(free)) / total(softness);
  return free.map((charge, atom) => charge + potential * softness[atom]);
}

/** An atom's own state, followed by the mean of its neighbours'. */
function besideMean(own: Float64Array, others: Float64Array[]): Float64Array {
  const joined = new Float64Array(2 * own.length);
  joined.set(own);
  for (const other of others) for (let i = 0; i < own.length; i++) joined[own.length + i] += other[i] / others.length;
  return joined;
}

function apply({ biases, scales, weights }: Layer, input: Float64Array): Float64Array {
  const count = biases.length;
  const sums = new Float64Array(count);
  for (let i = 0; i < input.length; i++) {
    const x = input[i];
    // Most inputs have been clipped to 0.
    if (x === 0) continue;
    for (let j = 0, start = i * count; j < count; j++) sums[j] += x * weights[start + j];
  }
  return sums.map((sum, j) => sum * scales[j] + biases[j]);
}
