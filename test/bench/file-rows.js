// The rows for the calls that take the place of `node:fs` code and of the shell.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { quoted, timed } from './measure.js';
import { copy, part, program, removeCopy, same, scratch, tree } from './setting.js';

const cp = `cp -a ${quoted(part)} ${quoted(copy)}`;
const copying = (name) => () => ({
  ours: program(name, part, copy),
  peer: cp,
  reset: removeCopy,
  agree: () => timed(`diff -r --no-dereference ${quoted(part)} ${quoted(copy)}`),
});
export const removing =
  (name, script = program) =>
  () => ({
    ours: script(name, copy),
    peer: `rm -rf ${quoted(copy)}`,
    reset: () => timed(`rm -rf ${quoted(copy)} && ${cp}`),
    agree: () => assert.ok(!fs.existsSync(copy)),
  });

/** Two programs on one path, which is a file with this text if there is any. */
export const pair =
  (ours, peer, text, script = program) =>
  () => {
    const path = text ? join(scratch, 'sample') : tree;
    if (text) fs.writeFileSync(path, text());
    return { ours: script(ours, path), peer: program(peer, path), agree: same };
  };

export const small = () => 'some text\n'.repeat(400);
export const records = () =>
  JSON.stringify(
    Array.from({ length: 70_000 }, (_, id) => ({
      id,
      name: `item ${id}`,
      tags: ['a', 'b'],
      size: { w: id / 7, h: 2 },
    })),
    null,
    2,
  );

export const FILE_RACES = [
  ['async.copyTo of a tree', 'cp -a', 0.9, copying('copyAsync')],
  ['copyTo of a tree', 'cp -a', 0.7, copying('copy')],
  ['remove of a tree', 'rm -rf', 1.1, removing('remove')],
  ['async.remove of a tree', 'rm -rf', 1.1, removing('removeAsync')],
  ['async.walk', 'fdir, async', 2, pair('walkAsync', 'fdirAsync')],
  ['async.walk', 'readdirp', 0.8, pair('walkAsync', 'readdirp')],
  ['walk', 'fdir', 1.4, pair('walk', 'fdir')],
  ['async.glob **/*.c', 'tinyglobby, async', 1.1, pair('globAsync', 'tinyglobbyAsync')],
  ['read of 4 kB', 'readFileSync', 1.3, pair('read', 'readFileSync', small)],
  ['write of 4 kB', 'writeFileSync', 1.3, pair('write', 'writeFileSync', small)],
  ['exists of a missing file', 'existsSync', 1.5, pair('exists', 'existsSync')],
  ['copyTo over one small file', 'fs-extra copySync', 1.2, pair('copyOver', 'copyOverWithFsExtra', small)],
  ['readJson of 10 MB', 'fs-extra readJsonSync', 1.25, pair('readJson', 'readJsonSync', records)],
  [
    'async.lines',
    'readline',
    1,
    pair('lines', 'readline', () => 'a line of a log, of the usual length, with a number: 12345\n'.repeat(1e6)),
  ],
];
