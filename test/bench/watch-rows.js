// The figures for watching. They work on a copy of the tree, since they save a file in it.
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { quoted, timed } from './measure.js';
import { copy, makeCopy, makeFiles, node, removeCopy, scratch } from './setting.js';

const PROGRAMS = fileURLToPath(new URL('watch-programs.js', import.meta.url));
const measure = (...words) =>
  JSON.parse(timed([node, '--expose-gc', ...[PROGRAMS, ...words].map(quoted)].join(' ')).output);

function savedFileIn(directory) {
  const file = join(directory, 'saved.txt');
  fs.writeFileSync(file, '');
  return file;
}

const onCopy = (figure) => () => {
  makeCopy();
  const text = figure(savedFileIn(copy));
  removeCopy();
  return text;
};

function describeWatcher(name, file) {
  const { ready, megabytes, latency, percentAtRest } = measure('watch', name, copy, file);
  const start = `ready in ${ready.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
  return `\n  - ${name}: ${start}, ${latency.toFixed(0)} ms after a save, ${percentAtRest.toFixed(1)}% of a core at rest`;
}

function roundIn(source) {
  const destination = join(scratch, 'followed');
  const latency = measure('round', source, destination, savedFileIn(source));
  fs.rmSync(destination, { recursive: true });
  return `${latency.toFixed(0)} ms`;
}

export const WATCH_FIGURES = {
  'Watching the tree': onCopy((file) =>
    ['pathsum', 'chokidar', '@parcel/watcher'].map((name) => describeWatcher(name, file)).join(''),
  ),
  'Watching, from a save to the end of its round of the mirror': onCopy(
    () => `${roundIn(makeFiles('few', 100, String))} among 100 files, ${roundIn(copy)} in the tree`,
  ),
  'Watching, the heap before and after 10,000 saves': onCopy((file) =>
    measure('saves', copy, file)
      .map((megabytes) => `${megabytes.toFixed(1)} MB`)
      .join(' and '),
  ),
};
