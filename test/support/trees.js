// Temporary trees, made and read with node:fs alone, so that no test takes pathsum's word for what is on the disk.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import nodeFs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { expect, onTestFinished, TestRunner } from 'vitest';
import { fitting, isOnModel } from './this-disk.js';

const { unmodelled } = createRequire(import.meta.url)('./disks/model.cjs');

export const link = (target) => ({ link: target });
export const DIRECTORY = 'directory/';
export const sha256 = (data) => createHash('sha256').update(data).digest('hex');
export const keys = (map) => [...map.keys()];
export const texts = (paths) => [...paths].map(String);

/** The bytes of a name in which U+DC80 to U+DCFF stand for single bytes. */
function raw(text) {
  const pieces = Array.from(text, (character) =>
    /^[\udc80-\udcff]$/.test(character) ? Buffer.of(character.charCodeAt(0) & 0xff) : Buffer.from(character),
  );
  return Buffer.concat(pieces);
}

/** The tests' stray bytes are all 0xF8 or more, which no UTF-8 has. */
function cooked(bytes) {
  return bytes
    .toString('latin1')
    .replace(/[^\xf8-\xff]+|[^]/g, (part) =>
      part.charCodeAt(0) >= 0xf8
        ? String.fromCharCode(0xdc00 + part.charCodeAt(0))
        : Buffer.from(part, 'latin1').toString(),
    );
}

/** Skips the running test if it needs a tree that the model disk under it cannot hold. */
function requireFitting(root, tree) {
  if (!isOnModel(root)) return;
  const kept = fitting(tree);
  const unfit = Object.keys(tree).find((path) => !Object.hasOwn(kept, path) || kept[path] !== tree[path]);
  if (unfit !== undefined) TestRunner.getCurrentTest().context.skip(`this disk cannot hold ${unfit}`);
}

/** Makes files (text or bytes), links and directories below `root`. */
export function plant(root, tree, fs = nodeFs) {
  if (fs === nodeFs) requireFitting(root, tree);
  const name = fs === nodeFs ? raw : String;
  fs.mkdirSync(name(root), { recursive: true });
  for (const [relative, content] of Object.entries(tree)) {
    const path = join(root, relative);
    fs.mkdirSync(name(content === DIRECTORY ? path : dirname(path)), { recursive: true });
    if (typeof content.link === 'string') unmodelled(() => fs.symlinkSync(name(content.link), name(path)));
    else if (content !== DIRECTORY) fs.writeFileSync(name(path), content);
  }
  return root;
}

/** The reverse of `plant`. Only empty directories are listed. */
export function survey(root, fs = nodeFs) {
  const [name, text, encoding] = fs === nodeFs ? [raw, cooked, 'buffer'] : [String, String, 'utf8'];
  const readLink = (path) => unmodelled(() => fs.readlinkSync(path, { encoding }));
  const found = [];
  const visit = (relative) => {
    const path = name(join(root, relative));
    const stats = relative === '' ? fs.statSync(path) : fs.lstatSync(path);
    const names = stats.isDirectory() ? fs.readdirSync(path, { encoding }).map(text) : [];
    for (const child of names) visit(relative === '' ? child : `${relative}/${child}`);
    if (stats.isSymbolicLink()) found.push([relative, link(text(readLink(path)))]);
    else if (stats.isFile()) found.push([relative, fs.readFileSync(path, 'utf8')]);
    else if (names.length === 0 && relative !== '') found.push([relative, stats.isDirectory() ? DIRECTORY : 'special']);
  };
  visit('');
  return Object.fromEntries(found);
}

/** A real directory of this test's own. */
export function scratch(tree = {}, parent = tmpdir()) {
  const root = nodeFs.realpathSync(nodeFs.mkdtempSync(join(parent, 'pathsum-test-')));
  onTestFinished(() => {
    try {
      nodeFs.rmSync(root, { recursive: true, force: true });
    } catch {
      execFileSync('sh', ['-c', 'chmod -R u+rwx "$0" && rm -rf "$0"', root]);
    }
  });
  return plant(root, tree);
}

/** A directory of this test's own on another device than that of {@link scratch}. */
export function elsewhere(tree = {}) {
  return scratch(tree, tmpdir().startsWith('/dev/shm') ? '/tmp' : '/dev/shm');
}

/** Enough files for the work to go to other threads. */
export function manyFiles(count = 1500) {
  return Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`d${index % 13}/f${index}`, `file ${index}\n`]),
  );
}

export const APIS = [
  { name: 'sync', on: (subject) => subject },
  { name: 'async', on: (subject) => subject.async },
];

function onDisk(tree) {
  const path = scratch(tree);
  return { fs: nodeFs, Factory: Path, root: Path.of(path), look: (inner = '') => survey(join(path, inner)) };
}

function inMemory(tree = {}) {
  const { fs } = memfs();
  const Factory = Path.withFs(fs);
  plant('/work', tree, fs);
  return { fs, Factory, root: Factory.of('/work'), look: (inner = '') => survey(join('/work', inner), fs) };
}

/** Each file system with each API. Write `await on(path).method()`, which suits both. */
export const SETTINGS = APIS.flatMap(({ name, on }) => [
  { name: `disk, ${name}`, on, make: onDisk },
  { name: `memfs, ${name}`, on, make: inMemory },
]);

/** Expects `action` to throw or reject with this code, and gives the error. */
export async function fails(action, code, ...mentions) {
  const error = await Promise.resolve()
    .then(action)
    .then(
      () => expect.fail(`expected ${code}, and nothing was thrown`),
      (thrown) => thrown,
    );
  expect(error.code, error.stack).toBe(code);
  for (const mention of mentions) expect(error.message).toContain(String(mention));
  return error;
}

export async function gather(iterable) {
  const values = [];
  for await (const value of iterable) values.push(value);
  return values;
}
