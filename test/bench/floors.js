// node test/bench/floors.js NAME PATH [COPY]: bare scripts with no checks, for the least that Node can do.
import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { inProcess, repeat } from './in-process.js';

const words = isMainThread ? process.argv.slice(2) : workerData.words;
const [name, path, copy] = words;
const inCopy = (file) => copy + file.slice(path.length);

function list(directory, found = { files: [], directories: [] }) {
  for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) list(`${directory}/${entry.name}`, found);
    else if (entry.isFile() || name === 'remove') found.files.push(`${directory}/${entry.name}`);
  }
  found.directories.push(directory);
  return found;
}

const [buffer, twinBuffer] = [1, 2].map(() => Buffer.allocUnsafeSlow(2 ** 26).subarray(2032));

function read(file, into = buffer) {
  const descriptor = fs.openSync(file, 'r');
  const bytes = into.subarray(0, fs.readSync(descriptor, into));
  fs.closeSync(descriptor);
  return bytes;
}

/** Through a temporary name, with the mode and the times. */
function replace(file, target, bytes) {
  const { mode, atime, mtime } = fs.lstatSync(file);
  const descriptor = fs.openSync(`${target}.tmp`, 'wx', mode);
  fs.writeSync(descriptor, bytes);
  fs.futimesSync(descriptor, atime, mtime);
  fs.closeSync(descriptor);
  fs.renameSync(`${target}.tmp`, target);
}

function hashed(file) {
  const bytes = read(file);
  hash('sha256', bytes);
  return bytes;
}

/** What each thread does for a file: one step for each pass over the tree. */
const PASSES = {
  stat: [(file) => fs.lstatSync(file)],
  read: [read],
  digest: [hashed],
  remove: [(file) => fs.unlinkSync(file)],
  mirror: [hashed, (file) => replace(file, inCopy(file), hashed(file))],
  compare: [(file) => hashed(file).equals(read(inCopy(file), twinBuffer))],
  statBoth: [(file) => [fs.lstatSync(file), fs.lstatSync(inCopy(file))]],
};

function work(files, next) {
  PASSES[name].forEach((step, pass) => {
    for (let index; (index = Atomics.add(next, pass, 1)) < files.length;) step(files[index]);
  });
}

async function onAllCores() {
  const { files, directories } = list(path);
  if (name === 'mirror') for (const directory of directories.toReversed()) fs.mkdirSync(inCopy(directory));
  const next = new Int32Array(new SharedArrayBuffer(4 * PASSES[name].length));
  const workers = Array.from(
    { length: availableParallelism() - 1 },
    () => new Worker(new URL(import.meta.url), { workerData: { files, next, words } }),
  );
  if (copy && name !== 'mirror') list(copy);
  work(files, next);
  await Promise.all(workers.map((worker) => new Promise((resolve) => worker.on('exit', resolve))));
  if (name === 'remove') for (const directory of directories) fs.rmdirSync(directory);
}

/** One directory at a time, as a lazy walk must. */
async function walkAsync(directory) {
  for (const entry of await fs.promises.readdir(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) await walkAsync(`${directory}/${entry.name}`);
  }
}

function* walk(directory) {
  for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
    yield { path: `${directory}/${entry.name}` };
    if (entry.isDirectory()) yield* walk(`${directory}/${entry.name}`);
  }
}

async function globAsync(directory) {
  const found = [];
  for (const entry of await fs.promises.readdir(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) found.push(globAsync(`${directory}/${entry.name}`));
    else if (entry.name.endsWith('.c')) found.push(`${directory}/${entry.name}`);
  }
  return (await Promise.all(found)).flat();
}

function readJson() {
  const bytes = fs.readFileSync(path);
  return isUtf8(bytes) && JSON.parse(bytes.toString());
}

const ON_ONE_THREAD = {
  glob: () => list(path).files.filter((file) => file.endsWith('.c')),
  globAsync: () => inProcess(5, () => globAsync(path)),
  walk: () => inProcess(5, () => [...walk(path)]),
  walkAsync: () => inProcess(5, () => walkAsync(path)),
  copyOver: () =>
    inProcess(
      5,
      repeat(2000, () => replace(path, `${path}.copy`, read(path))),
    ),
  readJson: () => inProcess(5, readJson),
};

if (isMainThread) await (ON_ONE_THREAD[name] ?? onAllCores)();
else work(workerData.files, workerData.next);
