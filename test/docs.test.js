// Runs the examples of the README and the docs. Commands run at a small size, and programs as they stand.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { CLI, cli, runNode, scratchFolder } from "./support/cli.js";
import { blocksOf, PAGES } from "./support/examples.js";

const SMALL = "--chains 32 --steps 40 --backend cpu";
/** The last of two equal flags counts. */
const SHRINK = {
  run: `${SMALL} --warmup 10`,
  batch: "--chains 4 --steps 4 --warmup 0 --backend cpu",
  gain: `${SMALL} --warmup 10`,
  hydration: `${SMALL} --warmup 10`,
  reproduce: "--chains 8 --steps 100 --backend cpu",
  resume: "--steps 80",
  bench: "--chains 64 --time 0.01 --backend cpu",
};

function folderWithPackage() {
  const folder = scratchFolder();
  cpSync("examples", join(folder, "examples"), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/mm-mcmc"));
  return folder;
}

describe.each(PAGES)("%s", (page) => {
  const commands = blocksOf(page, "sh").flatMap(({ code }) =>
    [...code.matchAll(/^(?:npx )?mm-mcmc (\S+)(.*?)(?: +#.*)?$/gm)].map(([, name, rest]) => ({ name, rest })),
  );
  if (commands.length > 0) {
    test("its commands run", async () => {
      const cwd = folderWithPackage();
      for (const { name, rest } of commands) {
        const line = `"$0" "$1" ${name}${rest} ${SHRINK[name] ?? ""}`;
        const { stdout } = await promisify(execFile)("sh", ["-c", line, process.execPath, CLI], { cwd });
        expect(stdout, line).not.toBe("");
      }
    });
  }

  test.for(blocksOf(page, "js", "ts"))("its program %$ runs", async ({ code }) => {
    const program = join(folderWithPackage(), "example.mjs");
    writeFileSync(program, ts.transpile(code, { module: "esnext", target: "es2023" }));
    const { status, stdout, stderr } = await runNode([program]);
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/\d/);
  });

  test.for(blocksOf(page, "yaml"))("its model %$ runs", async ({ code }) => {
    const model = join(scratchFolder(), "model.yaml");
    writeFileSync(model, code);
    const { status, stderr } = await cli(["run", model, ...SHRINK.run.split(" ")]);
    expect(status, stderr).toBe(0);
  });

  test("its links and npm scripts exist", () => {
    const text = readFileSync(page, "utf8");
    const { scripts } = JSON.parse(readFileSync("package.json", "utf8"));
    // In a block of code, a SMILES such as [C@H](C) is no link.
    const prose = text.replace(/^```.*?^```/gms, "");
    const broken = [
      ...[...prose.matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link).filter((link) => !leads(page, link)),
      ...[...text.matchAll(/npm run ([\w:]+)/g)].map(([, name]) => name).filter((name) => !(name in scripts)),
    ];
    expect(broken).toEqual([]);
  });
});

function leads(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(target)) return false;
  if (!anchor) return true;
  const headings = readFileSync(target, "utf8").match(/(?<=^#+ ).*/gm);
  return headings.some(
    (heading) =>
      anchor ===
      heading
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, "")
        .replaceAll(" ", "-"),
  );
}
