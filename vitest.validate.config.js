// The long checks, which stay outside CI.
import { defineConfig } from "vitest/config";
import quick from "./vitest.config.js";

const HOUR = 3_600_000;

export default defineConfig({
  resolve: quick.resolve,
  test: {
    include: ["test/validation/**/*.check.js"],
    pool: "forks",
    // Node itself must load the built package, or it would not find its worker threads.
    server: { deps: { external: [/\/dist\/node\.js$/] } },
    // Each run uses every core.
    maxWorkers: 1,
    testTimeout: HOUR,
    hookTimeout: HOUR,
  },
});
