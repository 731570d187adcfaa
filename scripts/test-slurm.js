// Starts a real Slurm on loopback, submits an array of shards, requeues one in mid-run, and checks the merged result.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { installDebianPackages } from "./debian.js";

const CLI = resolve(process.env.MM_MCMC_DIST ?? "dist", "cli.js");
/** Enough for a task to be caught in mid-run on a fast machine. */
const STEPS = 500_000;
const RUN = `three-atom --chains 50 --steps ${STEPS} --seed slurm --proposal langevin --backend cpu`.split(" ");
const COMMENT = `it's a "comment" # with $HOME`;
const PATIENCE_MS = 240_000;

installDebianPackages(["slurmctld", "slurmd", "slurm-client"], "for the Slurm test");

const root = mkdtempSync(join(tmpdir(), "mm-mcmc-slurm-"));
const out = join(root, `=a "shard's" 50%job`);
// Settings from a real cluster must not reach this one, nor these commands that one.
const inherited = Object.entries(process.env).filter(([name]) => !/^(SLURM|SBATCH|SQUEUE|SCANCEL|SINFO)_/.test(name));
const env = {
  ...Object.fromEntries(inherited),
  SLURM_CONF: join(root, "slurm.conf"),
  PATH: `${process.env.PATH}:/usr/sbin`,
};
const call = (program, ...args) => execFileSync(program, args, { env, encoding: "utf8", stdio: "pipe" }).trim();
const daemons = [];

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

async function startSlurm() {
  // The daemons listen on the address of the host's name, and ask no one who they are.
  const { address } = await lookup(hostname(), { family: 4 });
  assert(address.startsWith("127."), `${hostname()} is ${address}. Map it to 127.0.1.1 in /etc/hosts for this test.`);
  const [controllerPort, nodePort] = await freePorts(2);
  const { username } = userInfo();
  for (const name of ["state", "spool"]) mkdirSync(join(root, name));
  const settings = `
    ClusterName=test
    SlurmctldHost=localhost(${address})
    SlurmctldPort=${controllerPort}
    SlurmdPort=${nodePort}
    CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
    SlurmUser=${username}
    SlurmdUser=${username}
    AuthType=auth/none
    CredType=cred/none
    ProctrackType=proctrack/linuxproc
    TaskPlugin=task/none
    MpiDefault=none
    MailProg=/bin/true
    SelectType=select/cons_tres
    SelectTypeParameters=CR_CPU
    SchedulerParameters=batch_sched_delay=0,sched_interval=1
    SlurmdParameters=config_overrides
    StateSaveLocation=${root}/state
    SlurmdSpoolDir=${root}/spool
    SlurmctldPidFile=${root}/slurmctld.pid
    SlurmdPidFile=${root}/slurmd.pid
    SlurmctldLogFile=${root}/slurmctld.log
    SlurmdLogFile=${root}/slurmd.log
    NodeName=node NodeHostname=localhost NodeAddr=${address} CPUs=2
    PartitionName=test Nodes=node State=UP`;
  writeFileSync(env.SLURM_CONF, `${settings.replace(/^\s+/gm, "")}\n`);
  for (const [program, ...args] of [["slurmctld"], ["slurmd", "-N", "node"]])
    daemons.push(spawn(program, ["-D", ...args], { env, stdio: "ignore" }).on("error", console.error));
  await until("the node is idle", () => call("sinfo", "-h", "-o", "%T") === "idle");
}

async function until(what, check) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(100)) {
    assert(daemons.every(isRunning), "a Slurm daemon has stopped");
    if (check()) return console.log(`ok: ${what}`);
  }
  assert.fail(`timed out before ${what}`);
}

const isRunning = (child) => child.pid !== undefined && child.exitCode === null && child.signalCode === null;
const textOf = (...path) => readFileSync(join(...path), "latin1");

async function check() {
  const slurm = ["--shards", "3", "--sbatch=-p test", "--time", "5", `--sbatch=--comment=${COMMENT}`];
  const { jobs } = JSON.parse(
    call(process.execPath, CLI, "slurm", ...RUN, ...slurm, "--out", out, "--submit", "--json"),
  );
  assert.equal(call("squeue", "-h", "-j", jobs.merge, "-o", "%P %l %k"), `test 5:00 ${COMMENT}`);

  const [task, shard] = [`${jobs.array}_0`, join(out, "shard-0")];
  await until("the first task has drawn samples", () => existsSync(join(shard, "draws.bin")));
  call("scontrol", "requeue", task);
  await until("it is back in the queue", () => call("squeue", "-h", "-r", "-j", task, "-o", "%T") === "PENDING");
  const stopped = JSON.parse(textOf(shard, "result.json"));
  assert.equal(stopped.warnings[0]?.code, "interrupted");
  assert(stopped.steps > 0 && stopped.steps < STEPS, `it was stopped at step ${stopped.steps}`);
  // Slurm would hold it back for two minutes.
  call("scontrol", "update", `JobId=${task}`, "StartTime=now");

  await until("the queue is empty", () => call("squeue", "-h") === "");
  const resumed = JSON.parse(textOf(shard, "result.json"));
  assert.equal(resumed.timing.preparationSeconds, stopped.timing.preparationSeconds, "it began again from the start");

  assert.match(textOf(out, "shard-0.log"), /three-atom/);

  const [merged, single] = [join(out, "merged"), join(root, "single")];
  call(process.execPath, CLI, "run", ...RUN, "--out", single);
  const [result, expected] = [merged, single].map((folder) => JSON.parse(textOf(folder, "result.json")));
  for (const key of ["chains", "steps", "acceptance", "observables", "profiles"])
    assert.deepEqual(result[key], expected[key]);
  for (const name of ["chains.csv", "draws.npz"])
    assert(textOf(merged, name) === textOf(single, name), `${name} differs`);
  console.log(`ok: the merged result equals a single run, with one task requeued at step ${stopped.steps}`);
}

/** The jobs are held, so only their submission is tried. */
function checkManyShards() {
  const folder = join(root, "many");
  const slurm = ["--chains", "1500", "--shards", "1500", "--sbatch=-p test", "--sbatch=--hold", "--out", folder];
  const { jobs } = JSON.parse(call(process.execPath, CLI, "slurm", ...RUN, ...slurm, "--submit", "--json"));
  assert.equal(call("squeue", "-h", "-r", "-j", jobs.array, "-o", "%i").split("\n").length, 1500);
  console.log(`ok: 1,500 shards are queued as the arrays ${jobs.array}`);
}

function showLogs() {
  for (const folder of [root, out].filter(existsSync)) {
    for (const name of readdirSync(folder).filter((file) => file.endsWith(".log")))
      console.error(`--- ${name}\n${textOf(folder, name).slice(-2000)}`);
  }
}

async function cleanUp() {
  if (daemons.length > 0 && daemons.every(isRunning)) {
    try {
      call("scancel", "--partition=test");
      await until("no job is left", () => call("squeue", "-h") === "");
    } catch (error) {
      console.error(error.message);
    }
  }
  await Promise.all(daemons.filter(isRunning).map((daemon) => (daemon.kill(), once(daemon, "exit"))));
  rmSync(root, { recursive: true, force: true });
}

for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => cleanUp().finally(() => process.exit(130)));
try {
  await startSlurm();
  await check();
  checkManyShards();
} catch (error) {
  showLogs();
  throw error;
} finally {
  await cleanUp();
}
