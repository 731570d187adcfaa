import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export default defineConfig({
  resolve: { alias: { "#platform": path("src/platform/node.ts"), "mm-mcmc": path("src/index.ts") } },
  test: {
    include: ["test/**/*.test.{js,ts}"],
    // Dawn is a native addon that does not survive worker threads.
    pool: "forks",
    // A software adapter uses every core while it samples, and one while it compiles.
    maxWorkers: 2,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
