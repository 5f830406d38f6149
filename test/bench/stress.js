// node test/bench/stress.js [RUNS]: many short processes that end while their workers start, work or idle.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import { fileURLToPath } from 'node:url';

const tree = fs.mkdtempSync(`${os.tmpdir()}/pathsum-stress-`);
process.on('exit', () => fs.rmSync(tree, { recursive: true }));
for (let index = 0; index < 3000; index++) fs.writeFileSync(`${tree}/${index}`, String(index));

// Each must end with status 0.
const ENDINGS = [
  'tree.digest()',
  'tree.async.digest()',
  'tree.async.digest(); setTimeout(process.exit, delay)',
  'tree.digest({ onProgress: ({ phase, files }) => phase === "hash" && files > delay * 15 && process.exit() })',
  'tree.async.digest({ signal: AbortSignal.timeout(delay) }).catch(() => {})',
  'try { tree.join("1").read({ decompress: "xz" }) } catch {} setTimeout(process.exit, delay)',
];

const entry = fileURLToPath(new URL('../../dist/index.cjs', import.meta.url));
const runs = Array.from({ length: Number(process.argv[2] ?? 2000) }).keys();
const failures = [];
let count = 0;

async function work() {
  for (const run of runs) {
    const script = `const tree = require(process.argv[1]).Path.of(process.argv[2]), delay = ${run % 151}; ${ENDINGS[run % ENDINGS.length]}`;
    const [status, signal] = await once(
      spawn(process.execPath, ['-e', script, entry, tree], { stdio: 'inherit', timeout: 30_000 }),
      'exit',
    );
    count++;
    if (status !== 0) failures.push(`${signal ?? status}: ${script}`);
  }
}

await Promise.all(Array.from({ length: os.availableParallelism() }, work));
console.log([...failures, `${failures.length} of ${count} runs failed`].join('\n'));
process.exitCode = failures.length > 0 ? 1 : 0;
