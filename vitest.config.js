import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // The default leaves one core free, which on a machine with two runs the files one after another.
    maxWorkers: availableParallelism(),
    projects: [
      { test: { name: "unit", include: ["test/**/*.test.js"], exclude: ["test/system/**"], testTimeout: 60_000 } },
      // These need programs beyond Node, which .ci/run installs.
      { test: { name: "system", include: ["test/system/**/*.test.js"], testTimeout: 120_000, hookTimeout: 120_000 } },
    ],
  },
});
