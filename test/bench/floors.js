// node test/bench/floors.js NAME PATH [OTHER]: bare scripts with no checks, for the least that Node can do. Each makes
// the system calls and the kind of result that the docs promise for its row, and nothing more.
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
  // A mirror compares permissions too.
  if (name === 'compare') fs.fstatSync(descriptor);
  const bytes = into.subarray(0, fs.readSync(descriptor, into));
  fs.closeSync(descriptor);
  return bytes;
}

/** Through a temporary name that only the owner can read, and with the mode and the times. */
function replace(file, target, onBytes) {
  const source = fs.openSync(file, 'r');
  const { mode, atime, mtime } = fs.fstatSync(source);
  const bytes = buffer.subarray(0, fs.readSync(source, buffer));
  fs.closeSync(source);
  onBytes?.(bytes);
  const descriptor = fs.openSync(`${target}.tmp`, 'wx', 0o600);
  fs.writeSync(descriptor, bytes);
  fs.fchmodSync(descriptor, mode);
  fs.futimesSync(descriptor, atime, mtime);
  fs.closeSync(descriptor);
  fs.renameSync(`${target}.tmp`, target);
}

/** A copy must know that the two are different files. */
function copyOver() {
  if (fs.lstatSync(path).ino !== fs.lstatSync(`${path}.copy`).ino) replace(path, `${path}.copy`);
}

function open(file) {
  const descriptor = fs.openSync(file, 'r');
  fs.fstatSync(descriptor);
  fs.closeSync(descriptor);
}

function hashed(file) {
  const bytes = read(file);
  hash('sha256', bytes);
  return bytes;
}

/** What each thread does for a file: one step for each pass over the tree. */
const PASSES = {
  stat: [(file) => fs.lstatSync(file)],
  statListed: [(file) => fs.lstatSync(file)],
  read: [read],
  digest: [hashed],
  remove: [(file) => fs.unlinkSync(file)],
  mirror: [open, (file) => replace(file, inCopy(file), (bytes) => hash('sha256', bytes))],
  compare: [(file) => hashed(file).equals(read(inCopy(file), twinBuffer))],
  statBoth: [(file) => [fs.lstatSync(file), fs.lstatSync(inCopy(file))]],
};

function work(files, next) {
  PASSES[name].forEach((step, pass) => {
    for (let index; (index = Atomics.add(next, pass, 1)) < files.length;) step(files[index]);
  });
}

async function onAllCores() {
  const { files, directories } =
    name === 'statListed' ? { files: fs.readFileSync(copy, 'utf8').split('\n') } : list(path);
  if (name === 'mirror') for (const directory of directories.toReversed()) fs.mkdirSync(inCopy(directory));
  const next = new Int32Array(new SharedArrayBuffer(4 * PASSES[name].length));
  const workers = Array.from(
    { length: availableParallelism() - 1 },
    () => new Worker(new URL(import.meta.url), { workerData: { files, next, words } }),
  );
  if (name === 'compare' || name === 'statBoth') list(copy);
  work(files, next);
  await Promise.all(workers.map((worker) => new Promise((resolve) => worker.on('exit', resolve))));
  if (name === 'remove') for (const directory of directories) fs.rmdirSync(directory);
  return files.length;
}

const pathOf = (text) => Object.freeze({ path: text });
const byName = (left, right) => (left.name < right.name ? -1 : 1);

/** One directory at a time, as a lazy walk must. */
async function walkAsync(directory, visit) {
  for (const entry of (await fs.promises.readdir(directory, { withFileTypes: true })).sort(byName)) {
    await visit(pathOf(`${directory}/${entry.name}`));
    if (entry.isDirectory()) await walkAsync(`${directory}/${entry.name}`, visit);
  }
}

async function countAsync() {
  let count = 0;
  await walkAsync(path, () => count++);
  return count;
}

function* walk() {
  const listing = (directory) => fs.readdirSync(directory, { withFileTypes: true }).sort(byName).reverse();
  const waiting = listing(path);
  for (let entry; (entry = waiting.pop());) {
    const text = `${entry.parentPath}/${entry.name}`;
    yield pathOf(text);
    if (entry.isDirectory()) waiting.push(...listing(text));
  }
}

async function findAsync(directory, found) {
  const below = [];
  for (const entry of await fs.promises.readdir(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) below.push(findAsync(`${directory}/${entry.name}`, found));
    else if (entry.isFile() && entry.name.endsWith('.c')) found.push(`${directory}/${entry.name}`);
  }
  await Promise.all(below);
  return found;
}

const globResult = (files) => files.sort().map(pathOf).length;

function readJson() {
  const bytes = fs.readFileSync(path);
  return isUtf8(bytes) && JSON.parse(bytes.toString());
}

const ON_ONE_THREAD = {
  glob: () => globResult(list(path).files.filter((file) => file.endsWith('.c'))),
  globAsync: () => inProcess(5, async () => globResult(await findAsync(path, []))),
  walk: () => inProcess(5, () => [...walk()].length),
  walkAsync: () => inProcess(5, countAsync),
  copyOver: () => inProcess(5, repeat(2000, copyOver)),
  readJson: () => inProcess(5, () => readJson().length),
};

if (isMainThread) console.log(String(await (ON_ONE_THREAD[name] ?? onAllCores)()));
else work(workerData.files, workerData.next);
