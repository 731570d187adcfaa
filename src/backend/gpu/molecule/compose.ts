// Which shader files make up each pass of a molecule, and in what order they run. A workgroup has one replica.
import math from "../../../../shaders/math.wgsl?raw";
import chain from "../../../../shaders/molecule/chain.wgsl?raw";
import exchangePass from "../../../../shaders/molecule/exchange-pass.wgsl?raw";
import fused from "../../../../shaders/molecule/fused.wgsl?raw";
import reconstruction from "../../../../shaders/molecule/reconstruction.wgsl?raw";
import rigid from "../../../../shaders/molecule/rigid.wgsl?raw";
import buffers from "../../../../shaders/molecule/staged/buffers.wgsl?raw";
import macroPass from "../../../../shaders/molecule/staged/macro-pass.wgsl?raw";
import microPass from "../../../../shaders/molecule/staged/micro-pass.wgsl?raw";
import philoxPass from "../../../../shaders/molecule/staged/philox-pass.wgsl?raw";
import reconstructionPass from "../../../../shaders/molecule/staged/reconstruction-pass.wgsl?raw";
import relaxationPass from "../../../../shaders/molecule/staged/relaxation-pass.wgsl?raw";
import tallyPass from "../../../../shaders/molecule/tally-pass.wgsl?raw";
import trial from "../../../../shaders/molecule/trial.wgsl?raw";
import philox from "../../../../shaders/philox.wgsl?raw";
import variates from "../../../../shaders/variates.wgsl?raw";
import { TableLayout, wgslFloat } from "../../../expression/emit-wgsl.js";
import { constant, type Node } from "../../../expression/node.js";
import { arrayFunction, wholes } from "../../../expression/wgsl-declarations.js";
import type { DeviceInfo, RunnerOptions } from "../../../kernel/backend.js";
import { HISTOGRAM_GROUPS } from "../../../kernel/histograms.js";
import { layoutOf, type MoleculeKernel, type Tally } from "../../../kernel/molecule/kernel.js";
import type { Move } from "../../../kernel/molecule/move.js";
import { MOVES } from "../../../kernel/molecule/moves.js";
import * as rung from "../../../kernel/molecule/round.js";
import * as record from "../../../kernel/record.js";
import { FORCE_FIELD_SHADER, packForceField } from "../force-field.js";
import type { BufferName, Dispatch, GpuProgram, PassName, PassSource } from "../program.js";
import { unroll } from "../unroll.js";
import { sizeFor } from "./sizing.js";
import { attemptsIn, tableOf } from "./tables.js";

const CONSTANTS = [
  ...wholes(pick(rung, "HARD", "SOFT", "HEATED", "FINISHED", "REBUILDS", "CARRIES", "EXCHANGES", "ARRIVALS")),
  ...wholes(pick(rung, "POSITIONS", "BIRTH_ROUNDS")),
  ...wholes(pick(record, "AGE", "CLOCK", "MACRO_ACCEPTED", "REBUILT", "MICRO_ACCEPTED", "Z")),
  `const SCRAMBLING_SOFTNESS = ${wgslFloat(rung.SCRAMBLING_SOFTNESS)};`,
];

function pick<Key extends string>(module: Record<NoInfer<Key>, number>, ...keys: Key[]): Record<string, number> {
  return Object.fromEntries(keys.map((key) => [key, module[key]]));
}

export function moleculeProgram(
  kernel: MoleculeKernel,
  options: RunnerOptions,
  limits: GPUSupportedLimits,
  device: DeviceInfo,
): GpuProgram {
  const { round, tally } = kernel;
  const { capacity, ...sizing } = sizeFor(kernel, options, limits, device);
  const shared = [
    ...wholes({ WORKGROUP: sizing.workgroup, CAPACITY: capacity }),
    ...CONSTANTS,
    math,
    philox,
    variates,
    chain,
  ];
  const pass = (name: PassName, parts: string[], ...more: BufferName[]): PassSource => ({
    name,
    code: unroll([...shared, ...parts].join("\n")),
    buffers: ["forceField", "table", "records", ...more],
  });
  const trying = [FORCE_FIELD_SHADER, trial];
  const [rigidMoves, wholeMoves] = [rigidShaders(), wholeShaders()];
  const isStaged = sizing.schedule === "staged";
  const moving = isStaged
    ? [
        pass("philox", [rigid, buffers, philoxPass], "planes"),
        pass("macro", [rigid, buffers, ...rigidMoves, macroPass], "planes"),
        pass(
          "reconstruction",
          [...trying, rigid, buffers, ...rigidMoves, reconstruction, reconstructionPass],
          "planes",
        ),
        pass("micro", [...trying, rigid, buffers, microPass], "planes"),
        pass("relaxation", [...trying, ...wholeMoves, relaxationPass]),
      ]
    : [pass("fused", [...trying, rigid, ...rigidMoves, reconstruction, ...wholeMoves, fused])];

  const rungs = round.ladder.length;
  const dispatch = (name: PassName, workgroupsPerChain: number, slot = 0): Dispatch => ({
    pass: name,
    slot,
    workgroupsPerChain,
  });
  const staged = attemptsIn(round).flatMap(({ move }, slot) =>
    move.rigid
      ? [
          ...(["philox", "macro"] as const).map((name) => dispatch(name, rungs / sizing.workgroup, slot)),
          ...(["reconstruction", "micro"] as const).map((name) => dispatch(name, rungs, slot)),
        ]
      : [dispatch("relaxation", rungs, slot)],
  );
  return {
    passes: [...moving, pass("exchange", [exchangePass]), pass("tally", [...observing(tally), tallyPass], "histogram")],
    bindings: ["forceField", "table", "records", "histogram", "planes"],
    step: [
      ...(isStaged ? staged : [dispatch("fused", rungs)]),
      dispatch("exchange", 1),
      dispatch("tally", 1 / sizing.workgroup),
    ],
    forceField: packForceField(round.field),
    table: tableOf(kernel, sizing.schedule),
    sizing,
    key: round.key,
    ...layoutOf(kernel),
    counters: tally.counters,
    stride: tally.stride,
  };
}

/** A function that calls the one that belongs to an attempt's move. */
function choosing(signature: string, moves: readonly Move[], call: (prefix: string) => string): string {
  const branches = moves.map((move, i) => {
    const body = `{\n    ${call(move.name.replaceAll("-", "_"))};\n  }`;
    return i < moves.length - 1 ? `if (attempt.kind == ${MOVES.indexOf(move)}u) ${body} else ` : body;
  });
  return `fn ${signature} {\n  ${branches.join("")}\n}`;
}

function rigidShaders(): string[] {
  const moves = MOVES.filter((move) => move.rigid);
  return [
    ...moves.map(({ shader }) => shader),
    choosing(
      "propose(replica: Replica, attempt: Attempt, choice: u32) -> Proposal",
      moves,
      (prefix) => `return ${prefix}_propose(replica, attempt, choice)`,
    ),
    choosing(
      "carry(replica: Replica, attempt: Attempt, proposal: Proposal, atom: u32) -> vec3f",
      moves,
      (prefix) => `return ${prefix}_carry(replica, proposal, atom)`,
    ),
  ];
}

function wholeShaders(): string[] {
  const moves = MOVES.filter((move) => !move.rigid);
  const tests = moves.map((move) => `attempt.kind != ${MOVES.indexOf(move)}u`);
  return [
    ...moves.map(({ shader }) => shader),
    `fn is_rigid(attempt: Attempt) -> bool { return ${tests.join(" && ")}; }`,
    choosing(
      "whole_attempt(replica: Replica, attempt: Attempt, thread: u32)",
      moves,
      (prefix) => `${prefix}_attempt(replica, attempt, thread)`,
    ),
  ];
}

function observing({ words, values, cells, counters }: Tally): string[] {
  const inputs = words.map((word, i): [Node, string] => [word, `records[first + ${i}u]`]);
  return [
    ...wholes({ CHANNELS: values.length, HISTOGRAMS: cells.length, HISTOGRAM_GROUPS, HISTOGRAM_COUNTERS: counters }),
    `const UNDEFINED_MARK = ${wgslFloat(record.UNDEFINED_MARK)};`,
    `const LARGEST_VALUE = ${wgslFloat(record.LARGEST_VALUE)};`,
    // WGSL has no empty array.
    arrayFunction("observe(first: u32)", inputs, [...values, ...cells, constant(0)], new TableLayout()),
  ];
}
