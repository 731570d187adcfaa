// conda-forge's lavapipe and Deno, which are installed on first use. MM_MCMC_DRIVERS may name a prefix that has them.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { projectPath } from "./molecule-fixtures.js";

export function installedDrivers() {
  const prefix = process.env.MM_MCMC_DRIVERS ?? projectPath("node_modules/.cache/drivers");
  const [deno, manifests] = [join(prefix, "bin/deno"), join(prefix, "share/vulkan/icd.d")];
  if (![deno, manifests].every(existsSync)) {
    const words = ["create", "-y", "-p", prefix, "-c", "conda-forge", "mesa-lavapipe", "deno"];
    // A prefix of the user's own is not ours to replace.
    const { status, error, stderr } = process.env.MM_MCMC_DRIVERS ? {} : spawnSync("micromamba", words);
    if (status !== 0)
      throw new Error(`lavapipe and Deno are missing. Run: micromamba ${words.join(" ")}\n${error ?? stderr ?? ""}`);
  }
  const manifest = readdirSync(manifests).find((name) => name.startsWith("lvp_icd"));
  return { deno, environment: { ...process.env, VK_ICD_FILENAMES: join(manifests, manifest) } };
}
