// The watchers that the benchmark measures: `node --expose-gc watch-programs.js NAME ARGUMENT…`. Each prints JSON.
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { median } from './measure.js';

const REST = 20_000;
const pathOf = async (text) => (await import('../../dist/index.js')).Path.of(text);

async function follow(watcher, onChange) {
  await watcher.ready;
  void (async () => {
    for await (const value of watcher) onChange(value);
  })();
  return () => watcher.close();
}

/** Each starts a watcher, waits until it is ready, and gives the function that closes it. */
const WATCHERS = {
  pathsum: async (directory, onChange) => follow((await pathOf(directory)).watch(), onChange),
  async chokidar(directory, onChange) {
    const watcher = (await import('chokidar')).watch(directory, { ignoreInitial: true, followSymlinks: false });
    await new Promise((resolve, reject) => watcher.on('all', onChange).on('ready', resolve).on('error', reject));
    return () => watcher.close();
  },
  async '@parcel/watcher'(directory, onChange) {
    const subscription = await (await import('@parcel/watcher')).subscribe(directory, onChange);
    return () => subscription.unsubscribe();
  },
};

/** `save()` writes a file, and gives the milliseconds until `onChange` is called. */
function saver(file) {
  let notify;
  let count = 0;
  async function save() {
    const told = new Promise((resolve) => (notify = resolve));
    const began = performance.now();
    fs.writeFileSync(file, `save ${count++}\n`);
    await told;
    return performance.now() - began;
  }
  return { save, onChange: () => notify?.() };
}

/** The pause keeps a peer from taking two saves for one. */
async function medianOfSaves(save) {
  const times = [];
  for (let round = 0; round < 21; round++) {
    await setTimeout(200);
    times.push(await save());
  }
  return median(times);
}

function heapMegabytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed / 1e6;
}

const programs = {
  async watch(name, directory, file) {
    const { save, onChange } = saver(file);
    const began = performance.now();
    const close = await WATCHERS[name](directory, onChange);
    const ready = (performance.now() - began) / 1000;
    const latency = await medianOfSaves(save);
    const before = process.cpuUsage();
    await setTimeout(REST);
    const { user, system } = process.cpuUsage(before);
    const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
    await close();
    return { ready, megabytes, latency, percentAtRest: (user + system) / REST / 10 };
  },
  async round(source, destination, file) {
    const { save, onChange } = saver(file);
    const close = await follow((await pathOf(source)).watchAndMirrorTo(destination), onChange);
    const latency = await medianOfSaves(save);
    await close();
    return latency;
  },
  async saves(directory, file) {
    const { save, onChange } = saver(file);
    const close = await follow((await pathOf(directory)).watch({ settle: 0 }), onChange);
    const heap = [];
    for (const count of [1000, 10_000]) {
      for (let done = 0; done < count; done++) await save();
      heap.push(heapMegabytes());
    }
    await close();
    return heap;
  },
};

const [name, ...operands] = process.argv.slice(2);
console.log(JSON.stringify(await programs[name](...operands)));
