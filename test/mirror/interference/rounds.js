// A program that mirrors one pair of trees again and again, and disturbs each run at a seeded point. It works in its
// working directory, and prints what it met and what went wrong. Its arguments are a seed, the number of rounds, and
// `mounted` if the source is to be a mount, which needs a mount namespace.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MirrorError, Path } from '../../../dist/index.js';
import { disturbed } from './hooks.cjs';

const [seed, rounds, mounted] = process.argv.slice(2);
const CLI = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url));

// A first file of this size sends the work to the workers.
const LARGE = 'x'.repeat(2 ** 21 + 1);
const numbered = (text) => Object.fromEntries([0, 1, 2, 3, 4, 5].map((index) => [`many/${index}`, `${text} ${index}`]));
const FROM = {
  ...numbered('new'),
  same: 'same',
  edited: 'edited anew',
  log: 'log three',
  'log.1': 'log two..',
  'log.2': 'log one..',
  'moved/a': 'content a',
  'moved/b': 'content b',
  twin: 'two names',
  'was-file/inner': 'inner',
  'was-directory': 'plain',
  'behind/file': 'not through the link',
};
const TO = {
  ...numbered('old'),
  same: 'same',
  edited: 'edited once',
  log: 'log two..',
  'log.1': 'log one..',
  'first/a': 'content a',
  'first/b': 'content b',
  'was-file': 'plain before',
  'was-directory/inner': 'inner before',
  surplus: 'only here',
  'excluded/file': 'protected',
};
/** What may go only after all else went well. The obstacles go earlier, once their replacements are written. */
const LAST_TO_GO = ['first/a', 'first/b', 'surplus'];
const OPTIONS = {
  live: true,
  hardLinks: true,
  owners: true,
  pruneDirs: true,
  onError: 'collect',
  backupDir: 'attic',
  cache: 'cache',
};

let state = Number(seed);
function below(limit) {
  state = (Math.imul(state, 1103515245) + 12345) >>> 0;
  return (state >>> 8) % limit;
}
const pick = (list) => list[below(list.length)];
const sh = (command) => execFileSync('sh', ['-ec', command]);
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

function plant(root, files) {
  for (const [path, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(`${root}/${path}`), { recursive: true });
    fs.writeFileSync(`${root}/${path}`, text);
  }
}

function setUp(hasLargeFile) {
  if (mounted) sh('! mountpoint -q from || umount from');
  for (const name of fs.readdirSync('.')) fs.rmSync(name, { recursive: true });
  const real = mounted ? 'backing' : 'from';
  plant(real, hasLargeFile ? { '0-large': LARGE, ...FROM } : FROM);
  fs.linkSync(`${real}/twin`, `${real}/twin-too`);
  plant('to', TO);
  plant('outside', { file: 'outside' });
  fs.symlinkSync('../outside', 'to/behind');
  if (mounted) sh('mkdir from; mount --bind backing from');
}

/** Each file and link below `root`, with its digest and status. */
function look(root, prefix = '') {
  const found = {};
  for (const name of fs.readdirSync(root)) {
    const path = `${root}/${name}`;
    const stats = fs.lstatSync(path);
    const { mode, uid, ino } = stats;
    if (stats.isDirectory()) Object.assign(found, look(path, `${prefix}${name}/`));
    else {
      found[prefix + name] = {
        hex: sha256(stats.isFile() ? fs.readFileSync(path) : fs.readlinkSync(path)),
        mode,
        uid,
        ino,
      };
    }
  }
  return found;
}

/** The kinds take turns, so that a short run meets them all. */
function drawDisturbance(number) {
  const side = pick(['from', 'to']);
  const path = pick(Object.keys(side === 'from' ? FROM : TO).filter((name) => !name.startsWith('excluded')));
  const file = `${side}/${path}`;
  const otherText = `head -c $(stat -c %s ${file}) /dev/zero`;
  const kinds = {
    rewrite: { side, path, command: `test -f ${file} && ${otherText} 1<> ${file} && stat -c %i ${file} > inode` },
    replace: { side, path, command: `test -f ${file} && ${otherText} > new && touch -r ${file} new && mv new ${file}` },
    rename: { side, path, command: `test -f ${file} && mv ${file} ${side}/elsewhere` },
    remove: { side, path, command: `rm ${file}` },
    toDirectory: { side: 'from', path, command: `test -f from/${path} && rm from/${path} && mkdir from/${path}` },
    swap: { command: 'mv from away && mkdir from && echo other > from/same', undo: 'rm -r from; mv away from' },
    takeAway: { command: 'mv from away', undo: 'mv away from' },
    unmount: { command: 'umount -l from', undo: 'mount --bind backing from' },
    secondMirror: { command: `'${process.execPath}' '${CLI}' mirror --exclude excluded from to` },
    failure: { code: pick(['EIO', 'ENOSPC']) },
  };
  const turns = [...Object.keys(kinds).filter((name) => name !== 'unmount'), 'failure', 'failure'];
  const kind = mounted ? 'unmount' : turns[number % turns.length];
  return { kind, ...kinds[kind] };
}

function checkDigests({ result }, { kind, side, path }, after) {
  const rewrittenInode = fs.existsSync('inode') ? Number(fs.readFileSync('inode', 'utf8')) : undefined;
  for (const [name, hex] of [...result.copied, ...result.unchanged]) {
    // The mirror cannot answer for what another writer does to a file after the mirror has looked at it.
    const wasTouched = side === 'to' && (name === path || (kind === 'rewrite' && after[name]?.ino === rewrittenInode));
    if (!wasTouched) assert.equal(after[name]?.hex, hex, `the digest reported for ${name}`);
  }
}

function checkDeletions({ result, error }, { kind, side, path }, after) {
  const isGoneByOthers = (name) => (side === 'to' && name === path) || kind === 'secondMirror';
  for (const name of Object.keys(TO).filter((own) => own in FROM && !isGoneByOthers(own))) {
    const hasLeftSource = side === 'from' && name === path;
    assert.ok(name in after || hasLeftSource, `${name} is in both trees, and is gone`);
  }
  const failedOnlyToDelete =
    error instanceof MirrorError && [...error.errors.keys()].every((name) => /^(first|surplus)/.test(name));
  if (!error || (failedOnlyToDelete && result.deleted.size > 0) || isAfterDeletions(error)) return;
  for (const name of LAST_TO_GO.filter((own) => !isGoneByOthers(own))) {
    assert.equal(after[name]?.hex, sha256(TO[name]), `${name} after an error`);
    assert.ok(!result?.deleted.has(name), `${name} is reported as deleted after an error`);
  }
}

/** Saving the cache and releasing the donors come after the last deletion. */
function isAfterDeletions(error) {
  if (error instanceof MirrorError) return error.pending.length === 0 && error.errors.has('.');
  return (
    error.code !== undefined &&
    look('to').surplus === undefined &&
    Path.of('from').changesRelativeTo('to', { exclude: 'excluded' }).hasChanges() === false
  );
}

function checkRerun(options) {
  Path.of('from').mirrorTo('to', options);
  const contents = (root) =>
    Object.fromEntries(Object.entries(look(root)).map(([path, { hex, mode }]) => [path, { hex, mode }]));
  const { 'excluded/file': excluded, ...selected } = contents('to');
  assert.deepEqual(selected, contents('from'));
  assert.ok(excluded);
  const { copied, deleted } = Path.of('from').mirrorTo('to', options);
  assert.deepEqual([...copied.keys(), ...deleted.keys()], [], 'what a third run changes');
}

async function playRound(round) {
  const { options, isAsync, hasLargeFile, disturbance } = round;
  const mirror = () => (isAsync ? Path.of('from').async : Path.of('from')).mirrorTo('to', options);
  setUp(hasLargeFile);
  const { calls, firstChange, error: undisturbedError } = await disturbed(0, {}, mirror);
  assert.ifError(undisturbedError);
  // Most calls belong to the scan, and most can go wrong after it.
  const first = below(4) === 0 ? 1 : Math.max(1, firstChange - 10);
  round.point = first + below(calls - first + 1);

  setUp(hasLargeFile);
  const unselected = () => ({ outside: look('outside'), excluded: look('to/excluded') });
  const before = unselected();
  const outcome = await disturbed(round.point, disturbance, mirror);
  outcome.result ??= outcome.error?.result;
  round.thread = outcome.thread;
  round.error = outcome.error?.message;
  assert.ok(!outcome.error || outcome.error.code, outcome.error?.stack);

  const after = look('to');
  if (outcome.result) checkDigests(outcome, disturbance, after);
  assert.deepEqual(unselected(), before);
  assert.deepEqual(
    Object.keys(after).filter((path) => path.endsWith('.tmp')),
    [],
    'temporary files',
  );
  checkDeletions(outcome, disturbance, after);
  if (outcome.thread && disturbance.undo) sh(disturbance.undo);
  checkRerun(options);
}

const met = new Set();
const failures = [];
for (let number = 0; number < Number(rounds); number++) {
  const drawn = Object.entries(OPTIONS).filter(([name]) => below(name === 'live' ? 2 : 4) === 0);
  const options = { exclude: 'excluded', threads: 2, ...Object.fromEntries(drawn) };
  const round = {
    number,
    options,
    isAsync: below(2) === 0,
    hasLargeFile: below(2) === 0,
    disturbance: drawDisturbance(number),
  };
  try {
    await playRound(round);
  } catch (error) {
    failures.push({ ...round, failure: error.message });
  }
  if (round.thread) met.add(round.disturbance.kind).add(round.thread);
}
if (mounted) sh('! mountpoint -q from || umount from');
console.log(JSON.stringify({ met: [...met].sort(), failures }));
