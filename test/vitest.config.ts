import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL("..", import.meta.url));
const SYSTEM = "test/**/*.system.test.ts";
// Live audio drops out when the processor is busy, so those files run alone.
const live = { root, testTimeout: 60_000, hookTimeout: 60_000, fileParallelism: false };
const patient = { poll: { timeout: 15_000, interval: 100 } };

export default defineConfig({
  root,
  test: {
    projects: [
      {
        test: {
          name: "unit",
          root,
          include: ["test/**/*.test.ts"],
          exclude: ["test/e2e/**", SYSTEM],
          testTimeout: 60_000,
          expect: patient,
        },
      },
      { test: { ...live, name: "browser", include: ["test/e2e/*.test.ts"], exclude: [SYSTEM], expect: patient } },
      { test: { ...live, name: "system", include: [SYSTEM], expect: patient } },
    ],
  },
});
