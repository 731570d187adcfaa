// Dawn tells of its limits on the process's standard error, below Node's streams, and has no switch for that.
import { closeSync, openSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread } from "node:worker_threads";

const STANDARD_ERROR = 2;
const NOISE = /^Warning: maxDynamic\w+ artificially reduced .*\n/gm;

/** Passes on all else that native code writes during the call. Where that cannot be arranged, the noise stays. */
export function withoutNativeNoise<T>(work: () => T): T {
  const release = divert();
  try {
    return work();
  } finally {
    const rest = release?.().replace(NOISE, "");
    if (rest) process.stderr.write(rest);
  }
}

/** Points standard error at a file, and returns what points it back and gives the text. Node itself has no dup2. */
function divert(): (() => string) | undefined {
  if (process.platform === "win32" || !isMainThread) return undefined;
  try {
    const libc = (createRequire(import.meta.url)("koffi") as typeof import("koffi")).load(null);
    const [dup, dup2] = ["int dup(int)", "int dup2(int, int)"].map((signature) => libc.func(signature));
    const path = join(tmpdir(), `mm-mcmc-${crypto.randomUUID()}.log`);
    const [writer, reader] = [openSync(path, "wx", 0o600), openSync(path, "r")];
    rmSync(path);
    const original: number = dup(STANDARD_ERROR);
    if (original >= 0) dup2(writer, STANDARD_ERROR);
    return () => {
      if (original >= 0) dup2(original, STANDARD_ERROR);
      const text = readFileSync(reader, "utf8");
      for (const file of [writer, reader, original].filter((each) => each >= 0)) closeSync(file);
      return text;
    };
  } catch {
    // koffi is an optional dependency, and the temporary folder may be closed to us.
    return undefined;
  }
}
