// npm run bench -- DIR [--only REGEXP] [--rounds N] [--scratch DIR] [--cold]
// Times whole processes in alternation with their peers, checks that the results agree, and prints medians and ratios.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { median, quoted, race, timed } from './measure.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '7' },
    scratch: { type: 'string', default: fs.existsSync('/dev/shm') ? '/dev/shm' : os.tmpdir() },
    cold: { type: 'boolean' },
  },
});
assert.equal(
  positionals.length,
  1,
  'usage: npm run bench -- DIR [--only REGEXP] [--rounds N] [--scratch DIR] [--cold]',
);
const tree = resolve(process.env.INIT_CWD ?? '.', positionals[0]);
const scratch = fs.mkdtempSync(join(values.scratch, 'pathsum-bench-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true })).on('SIGINT', () => process.exit(130));

const cores = os.availableParallelism();
const node = quoted(process.execPath);
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const program = (...words) => [node, ...[beside('programs.js'), ...words].map(quoted)].join(' ');
const openssl = (directory, each) =>
  `find ${quoted(directory)} -type f -print0 | xargs -0 -P${cores} -n${each} openssl dgst -sha256`;
const [copy, cache] = [join(scratch, 'copy'), join(scratch, 'cache')];
const rsync = (flags) => `rsync ${flags} ${quoted(`${tree}/`)} ${quoted(copy)}`;
const removeCopy = () => timed(`rm -rf ${quoted(copy)}`);
const makeCopy = () => timed(rsync('-a'));
const copyIsEqual = () => timed(`diff -r --no-dereference ${quoted(tree)} ${quoted(copy)}`);
const same = (ours, theirs) => assert.equal(ours, theirs);
const didNothing = (ours, theirs) => assert.deepEqual([ours, theirs], ['0 0\n', '']);

/** Processes that share a pipe mix their lines, so the check runs openssl once more, alone. */
const agreesWithOpenssl = (directory) => (ours) => {
  const list = `cd ${quoted(directory)} && find . -type f -printf '%P\\0' | LC_ALL=C sort -z | xargs -0r openssl dgst -sha256 -r`;
  same(
    ours.trim(),
    createHash('sha256')
      .update(timed(list).output.replace(/^(\w+) \*/gm, '$1  '))
      .digest('hex'),
  );
};

function makeFiles(name, count, contents) {
  for (let index = 0; index < count; index++) {
    const directory = count > 1000 ? join(scratch, name, String(index % (count / 1000))) : join(scratch, name);
    if (index < 1000) fs.mkdirSync(directory, { recursive: true });
    fs.writeFileSync(join(directory, `file${index}.txt`), contents(index));
  }
  return join(scratch, name);
}

const digest = program('digest', tree);
const firstMirror = { ours: program('mirror', tree, copy), reset: removeCopy, agree: copyIsEqual };
const changes = program('changes', tree, copy);

// Work, peer, the ratio that we aim to stay under, and a function that sets the race up.
const RACES = [
  ['Digest', 'openssl dgst', 1, () => ({ ours: digest, peer: openssl(tree, 2000), agree: agreesWithOpenssl(tree) })],
  [
    'Digest of four 256 MiB files',
    'openssl dgst',
    1.25,
    () => {
      const large = makeFiles('large', 4, () => randomBytes(2 ** 28));
      return { ours: program('digest', large), peer: openssl(large, 1), agree: agreesWithOpenssl(large) };
    },
  ],
  [
    'Digest with a warm cache',
    'ours without it',
    0.6,
    () => ({ ours: program('digest', tree, `${cache}1`), peer: digest, agree: same }),
  ],
  ['Async digest', 'ours, sync', 1.15, () => ({ ours: program('digestAsync', tree), peer: digest, agree: same })],
  ['First mirror', 'rsync -a', 1, () => ({ ...firstMirror, peer: rsync('-a') })],
  [
    'Mirror with nothing to do',
    'rsync -ac --delete',
    1.25,
    () => {
      makeCopy();
      return { ours: program('mirror', tree, copy), peer: rsync('-ac --delete'), agree: didNothing };
    },
  ],
  [
    'Mirror with nothing to do, cached',
    'rsync -a --delete',
    1.25,
    () => {
      makeCopy();
      return { ours: program('mirror', tree, copy, cache), peer: rsync('-a --delete'), agree: didNothing };
    },
  ],
  [
    'Changes between equal trees',
    'diff -rq',
    1,
    () => {
      makeCopy();
      const peer = `diff -rq --no-dereference ${quoted(tree)} ${quoted(copy)}`;
      return { ours: changes, peer, agree: (ours) => same(ours, 'false\n') };
    },
  ],
  [
    'Glob **/*.c',
    'tinyglobby',
    1.15,
    () => ({ ours: program('glob', tree), peer: program('tinyglobby', tree), agree: same }),
  ],
  ['A million joins', 'node:path', 1, () => ({ ours: program('join'), peer: program('joinWithNode'), agree: same })],
  [
    'Import',
    'an empty process',
    1.8,
    () => {
      fs.writeFileSync(join(scratch, 'empty.mjs'), '');
      fs.writeFileSync(join(scratch, 'import.mjs'), `import '${new URL('../../dist/index.js', import.meta.url)}';`);
      const run = (name) => `${node} ${quoted(join(scratch, name))}`;
      return { ours: run('import.mjs'), peer: run('empty.mjs'), agree: same };
    },
  ],
  [
    '200 digests of 20 small files',
    'a plain loop',
    2,
    () => {
      const small = makeFiles('small', 20, () => randomBytes(2000));
      return { ours: program('small', small), peer: program('smallByHand', small), agree: same };
    },
  ],
  [
    'Digest',
    'folder-hash',
    undefined,
    () => ({
      ours: digest,
      peer: program('folderHash', tree),
      agree: (_, theirs) => assert.match(theirs, /^[\da-f]{64}\n$/),
    }),
  ],
  [
    'Changes between equal trees',
    'dir-compare',
    undefined,
    () => {
      makeCopy();
      return { ours: changes, peer: program('dirCompare', tree, copy), agree: same };
    },
  ],
  ['First mirror', 'fs-extra copySync', undefined, () => ({ ...firstMirror, peer: program('copySync', tree, copy) })],
];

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
row('Work', 'Peer', 'Peer', 'Ours', 'Ratio', 'Aim');
row(...Array(6).fill('---'));
function show(work, name, aim, { ours, peer }) {
  const verdict = aim === undefined ? '' : `${aim}×${ours / peer > aim ? ', missed' : ''}`;
  row(work, name, `${peer.toFixed(2)} s`, `${ours.toFixed(2)} s`, `${(ours / peer).toFixed(2)}×`, verdict);
}
for (const [work, name, aim, setUp] of RACES.filter(([work, name]) => wanted(`${work}, ${name}`))) {
  // The libraries without an aim are far behind, and one takes a minute.
  show(work, name, aim, race(setUp(), aim === undefined ? 1 : Number(values.rounds)));
}
if (values.cold) {
  // Needs root, and empties the page cache of the whole machine.
  const reset = () => timed('sync && echo 3 > /proc/sys/vm/drop_caches');
  show(
    'Digest on a cold cache',
    'openssl dgst',
    undefined,
    race({ ours: digest, peer: openssl(tree, 2000), reset, agree: agreesWithOpenssl(tree) }, 1),
  );
}
console.log();
removeCopy();
for (const [label, measure] of Object.entries(FIGURES)) if (wanted(label)) console.log(`- ${label}: ${measure()}`);
