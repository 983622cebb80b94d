// npm run fuzz -- [containers|parsers|headers|slices|text] [--seed N] [--from N] [--count N] [--jobs N] [--threads N]
// Mutates the project's own media, and looks for a hang, an untyped error or an access out of bounds.
import { fork, type ChildProcess } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { buildCoreVariant } from '../support/core-variant.js';
import { makeCase, targetOf, TARGETS, type Target } from './cases.js';

const HANG_MILLISECONDS = 120_000;
const HEAP_MEGABYTES = 1024;
const FINDINGS = 'build/fuzz-findings';

const number = (fallback: number) => ({ type: 'string', default: `${fallback}` }) as const;
const { values, positionals } = parseArgs({
  options: {
    seed: number(1),
    from: number(0),
    count: number(2000),
    jobs: number(availableParallelism()),
    threads: number(1),
  },
  allowPositionals: true,
});
const [seed, from, count, jobs, threads] = [values.seed, values.from, values.count, values.jobs, values.threads].map(
  Number,
);
const target = positionals[0] as Target | undefined;
if ((target && !TARGETS.includes(target)) || ![seed, from, count, jobs, threads].every(Number.isInteger) || jobs < 1) {
  console.error(
    `Usage: npm run fuzz -- [${TARGETS.join('|')}] [--seed N] [--from N] [--count N] [--jobs N] [--threads N]`,
  );
  process.exit(2);
}
if (!target || target === 'headers' || target === 'slices') buildCoreVariant('checked');

/** Has the child try one case, and gives the fault, if there is one. */
function ask(child: ChildProcess, index: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => finish(`No answer in ${HANG_MILLISECONDS / 1000} s`), HANG_MILLISECONDS);
    function finish(fault?: string) {
      clearTimeout(timer);
      child.removeAllListeners();
      resolve(fault);
    }
    child.on('message', ({ fault }: any) => finish(fault));
    child.on('exit', (status, signal) => finish(`The process ended: ${signal ?? status}`));
    child.send({ seed, index, target, threads });
  });
}

const tally = new Map(TARGETS.map((name) => [name, { inputs: 0, faults: 0, seconds: 0 }]));

function report(index: number, fault: string): void {
  const { origin, bytes } = makeCase(seed, index, target);
  const path = `${FINDINGS}/${targetOf(index, target)}-${seed}-${index}`;
  mkdirSync(FINDINGS, { recursive: true });
  writeFileSync(path, bytes);
  console.log(`\nFault in ${path}, made from ${origin}:\n${fault}`);
  console.log(`Again: npm run fuzz -- ${targetOf(index, target)} --seed ${seed} --from ${index} --count 1`);
}

let next = from;
async function work(): Promise<void> {
  let child: ChildProcess | undefined;
  while (next < from + count) {
    const index = next++;
    if (process.stderr.isTTY) process.stderr.write(`${index - from} of ${count}\r`);
    child ??= fork(new URL('child.ts', import.meta.url), {
      execArgv: [...process.execArgv, `--max-old-space-size=${HEAP_MEGABYTES}`],
    });
    const start = performance.now();
    const fault = await ask(child, index);
    const counts = tally.get(targetOf(index, target))!;
    counts.inputs++;
    counts.seconds += (performance.now() - start) / 1000;
    if (!fault) continue;
    counts.faults++;
    process.exitCode = 1;
    report(index, fault);
    child.kill('SIGKILL');
    child = undefined;
  }
  child?.disconnect();
}

await Promise.all(Array.from({ length: jobs }, work));
console.log(`\nSeed ${seed}, cases ${from} to ${from + count - 1}`);
for (const [name, { inputs, faults, seconds }] of tally) {
  if (inputs) console.log(`${name.padEnd(10)}  ${inputs} inputs, ${faults} faults, ${seconds.toFixed(0)} s`);
}
