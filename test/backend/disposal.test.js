import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { DIST, runNode } from "../support/cli.js";

test("a garbage collection straight after a device's disposal does not abort the process", async () => {
  const program = `
    import { openDevice } from ${JSON.stringify(pathToFileURL(join(DIST, "node.js")))};
    for (let opened = 0; opened < 4; opened++) {
      (await openDevice()).dispose();
      for (let turn = 0; turn < 4; turn++) {
        gc();
        await new Promise((resolve) => setImmediate(resolve));
      }
    }`;
  // glibc then overwrites freed memory, so that a use of it shows.
  const env = { ...process.env, MALLOC_PERTURB_: "165" };
  const { status, stderr } = await runNode(["--expose-gc", "--input-type=module", "--eval", program], { env });
  expect(status, stderr).toBe(0);
});
