/** Builds the npm package into `dist` and the page into `site`. With `--serve`, serves the page. */

import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";

import { build, context } from "esbuild";

const TARGET = "wasm32-unknown-unknown";

function buildModule(name: string, features: string): void {
  const cargo = (...words: string[]) => execFileSync("cargo", words, { stdio: ["ignore", "pipe", "inherit"] }).toString();
  const simd = `target.${TARGET}.rustflags=["-Ctarget-feature=+simd128"]`;
  cargo("build", "-p", "tirando-web", "--target", TARGET, "--profile", "web", "--features", features, "--config", simd);
  const metadata = JSON.parse(cargo("metadata", "--no-deps", "--format-version", "1")) as { target_directory: string };
  cpSync(join(metadata.target_directory, TARGET, "web", "tirando_web.wasm"), `dist/${name}.wasm`);
}

for (const folder of ["dist", "site"]) {
  rmSync(folder, { recursive: true, force: true });
}
buildModule("guitar", "");
buildModule("scores", "scores");
execFileSync("cargo", ["xtask", "notices", "page", "dist"], { stdio: "inherit" });

const options = { bundle: true, format: "esm", target: "es2022", logLevel: "warning" } as const;
// The two threads get files that import nothing, so that a bundler can copy them as they are.
await build({ ...options, entryPoints: ["lib/worklet.ts", "lib/worker.ts"], outdir: "dist" });
await build({ ...options, entryPoints: ["lib/index.ts", "lib/scores.ts"], outdir: "dist", splitting: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "tsconfig.package.json"], { stdio: "inherit" });

cpSync("dist", "site", { recursive: true, filter: (path) => !path.endsWith(".d.ts") });
cpSync("../../examples/pieces", "site/examples", { recursive: true });
cpSync("page/index.html", "site/index.html");
await build({ ...options, entryPoints: ["page/main.ts", "page/style.css"], outdir: "site" });

if (process.argv.includes("--serve")) {
  const { port } = await (await context({})).serve({ servedir: "site", host: "127.0.0.1" });
  console.log(`Tirando is at http://localhost:${port}/`);
}
