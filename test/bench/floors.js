// node test/bench/floors.js NAME PATH: bare scripts with no checks, order or objects, for the least that Node can do.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { isMainThread, Worker, workerData } from 'node:worker_threads';

function list(directory, found = { files: [], directories: [] }) {
  for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) list(`${directory}/${entry.name}`, found);
    else if (entry.isFile() || name === 'remove') found.files.push(`${directory}/${entry.name}`);
  }
  found.directories.push(directory);
  return found;
}

const buffer = Buffer.allocUnsafeSlow(2 ** 26).subarray(2032);
const JOBS = {
  stat: (file) => fs.lstatSync(file),
  read(file) {
    const descriptor = fs.openSync(file, 'r');
    const bytes = buffer.subarray(0, fs.readSync(descriptor, buffer));
    fs.closeSync(descriptor);
    return bytes;
  },
  digest: (file) => hash('sha256', JOBS.read(file)),
  remove: (file) => fs.unlinkSync(file),
};

function work(files, next) {
  for (let index; (index = Atomics.add(next, 0, 1)) < files.length;) JOBS[name](files[index]);
}

/** One directory at a time, as a lazy walk must. */
async function walk(directory) {
  for (const entry of await fs.promises.readdir(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) await walk(`${directory}/${entry.name}`);
  }
}

const [name, path] = isMainThread ? process.argv.slice(2) : workerData.words;
if (!isMainThread) work(workerData.files, workerData.next);
else if (name === 'walk') {
  for (let round = 0; round < 5; round++) {
    console.time('walk');
    await walk(path);
    console.timeEnd('walk');
  }
} else {
  const { files, directories } = list(path);
  const next = new Int32Array(new SharedArrayBuffer(4));
  const workers = Array.from(
    { length: availableParallelism() - 1 },
    () => new Worker(new URL(import.meta.url), { workerData: { files, next, words: [name] } }),
  );
  work(files, next);
  await Promise.all(workers.map((worker) => new Promise((resolve) => worker.on('exit', resolve))));
  if (name === 'remove') for (const directory of directories) fs.rmdirSync(directory);
}
