// Runs PLUMED itself on the bias that `learn` writes. It needs `plumed` on the PATH, as conda-forge has it.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { learn, loadModel } from "../../src/node/index.js";
import { MOLECULES, projectPath } from "../support/molecule-fixtures.js";
import { measure } from "../support/topology-energy.js";

/** The arguments and then the bias, for each frame. */
function drive({ variables, bias }, frames, definitions = "") {
  const cwd = mkdtempSync(join(tmpdir(), "plumed-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const xyz = (x) => [
    x.length / 3,
    "99 99 99",
    ...x.flatMap((_, i) => (i % 3 ? [] : `X ${x.slice(i, i + 3).join(" ")}`)),
  ];
  writeFileSync(join(cwd, "frames.xyz"), `${frames.flatMap(xyz).join("\n")}\n`);
  writeFileSync(join(cwd, "bias.dat"), bias.grid);
  writeFileSync(
    join(cwd, "plumed.dat"),
    `${definitions}\n${bias.input("bias.dat")}PRINT ARG=${variables},external.bias FILE=out\n`,
  );
  expect(spawnSync("plumed", ["driver", "--ixyz", "frames.xyz"], { cwd }).status).toBe(0);
  const rows = readFileSync(join(cwd, "out"), "utf8").match(/^ .*/gm);
  return rows.map((row) => row.trim().split(/\s+/).slice(1).map(Number));
}

describe.skipIf(spawnSync("plumed", ["help"]).error)("PLUMED's EXTERNAL", () => {
  test("cancels a free energy on a bounded variable", async () => {
    const model = { slow: { x: { min: 0.5, max: 2 } }, potential: "8 * (x - 1)^2" };
    const { surfaces } = await learn(model, { seed: 1 });
    const frames = [0.6, 1, 1.37, 1.9].map((x) => [0, 0, 0, x, 0, 0]);
    for (const [x, bias] of drive(surfaces[0], frames, "x: DISTANCE ATOMS=1,2")) {
      expect(bias).toBeCloseTo(-8 * (x - 1) ** 2, 1);
    }
  });

  test("finds a molecule's torsions, and the table's value at them", async () => {
    const { surfaces } = await learn(await loadModel(projectPath("examples/pentane.top")), { seed: 1 });
    const nodes = surfaces[0].plumed.match(/^ .*/gm).map((row) => row.trim().split(/\s+/).map(Number));
    const frames = MOLECULES.pentane.conformations.map(({ positions }) => positions);
    drive(surfaces[0], frames).forEach(([first, second, bias], frame) => {
      expect(first).toBeCloseTo(measure(frames[frame], [0, 1, 2, 3]), 4);
      const spacing = nodes[1][0] - nodes[0][0];
      const isNear = (a, b) => Math.cos(a - b) >= Math.cos(spacing);
      const corners = nodes.filter(([a, b]) => isNear(a, first) && isNear(b, second)).map(([, , energy]) => -energy);
      expect(bias).toBeGreaterThan(Math.min(...corners) - 0.1);
      expect(bias).toBeLessThan(Math.max(...corners) + 0.1);
    });
  });
});
