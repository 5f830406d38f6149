// npm run bench -- DIR [--only REGEXP] [--rounds N] [--scratch DIR] [--cold]
// Times whole processes in alternation with their peers, checks that the results agree, and prints medians and ratios.
import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { FILE_RACES } from './file-rows.js';
import { FLOOR_RACES } from './floor-rows.js';
import { LIST_FIGURES } from './list-rows.js';
import { median, quoted, race, timed } from './measure.js';
import { READER_FIGURES } from './reader-rows.js';
import { agreesWithOpenssl, cores, makeFiles, openssl, program, removeCopy, scratch, tree, values } from './setting.js';
import { STEP_RACES } from './step-rows.js';
import { TREE_RACES } from './tree-rows.js';
import { WATCH_FIGURES } from './watch-rows.js';

const figure = (name, path) => median([1, 2, 3].map(() => Number(timed(program(name, path)).output)));

const FIGURES = {
  'Longest pause of the event loop': () =>
    `${Math.max(...[1, 2, 3].map(() => Number(timed(program('longestPause', tree)).output)))} ms`,
  'Memory for the tree': () => `${figure('memory', tree)} MB`,
  'Memory for a 5 GiB file': () => {
    const directory = makeFiles('huge', 1, () => '');
    fs.truncateSync(join(directory, 'file0.txt'), 5 * 2 ** 30);
    return `${figure('memory', directory)} MB`;
  },
  'Memory for writing a 5 GiB stream': () =>
    `${timed(program('writeStream', join(scratch, 'stream'))).output.trim()} MB`,
  ...READER_FIGURES,
  ...LIST_FIGURES,
  ...WATCH_FIGURES,
  'Growth from 100,000 to a million files': () => {
    const [few, many] = [1e5, 1e6].map((count) => {
      const directory = makeFiles(`many${count}`, count, (index) => `file ${index}\n`);
      const seconds = median([1, 2, 3].map(() => timed(program('digest', directory)).seconds));
      const memory = figure('memory', directory);
      timed(`rm -rf ${quoted(directory)}`);
      return { seconds, memory };
    });
    const growth = (key, unit, digits) =>
      `${few[key].toFixed(digits)} to ${many[key].toFixed(digits)} ${unit} (${(many[key] / few[key]).toFixed(1)}×)`;
    return `${growth('seconds', 's', 2)}, ${growth('memory', 'MB', 0)}`;
  },
};

const wanted = (label) => new RegExp(values.only, 'i').test(label);
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
console.log(
  `Node ${process.version}, ${cores} cores of ${os.cpus()[0]?.model}, ${values.rounds} rounds, scratch in ${values.scratch}\n`,
);
row('Work', 'Peer', 'Its time', 'Our time', 'Ratio', 'Spread', 'Aim');
row(...Array(7).fill('---'));
function show(work, name, aim, { ours, peer, ratios }) {
  const spread = ratios.length > 1 ? `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}` : '';
  const verdict = aim === undefined ? '' : `${aim}×${ours / peer > aim ? ', missed' : ''}`;
  row(work, name, `${peer.toFixed(3)} s`, `${ours.toFixed(3)} s`, `${(ours / peer).toFixed(2)}×`, spread, verdict);
}
for (const [work, name, aim, setUp] of [...TREE_RACES, ...FILE_RACES, ...STEP_RACES, ...FLOOR_RACES].filter(
  ([work, name]) => wanted(`${work}, ${name}`),
)) {
  // One run of folder-hash takes a minute.
  show(work, name, aim, race(setUp(), name === 'folder-hash' ? 1 : Number(values.rounds)));
}
if (values.cold) {
  // Needs root, and empties the page cache of the whole machine.
  const reset = () => timed('sync && echo 3 > /proc/sys/vm/drop_caches');
  show(
    'Digest on a cold cache',
    'openssl dgst',
    undefined,
    race({ ours: program('digest', tree), peer: openssl(tree, 2000), reset, agree: agreesWithOpenssl(tree) }, 1),
  );
}
console.log();
removeCopy();
for (const [label, measure] of Object.entries(FIGURES)) if (wanted(label)) console.log(`- ${label}: ${measure()}`);
