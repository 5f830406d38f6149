// The rows in which a bare script of floors.js takes our place, beside the same peer.
import fs from 'node:fs';
import { join } from 'node:path';
import { pair, records, removing, small } from './file-rows.js';
import { quoted, timed } from './measure.js';
import {
  copy,
  cores,
  fiveProcesses,
  floor,
  importingFsExtra,
  makeCopy,
  openssl,
  program,
  removeCopy,
  rsync,
  same,
  scratch,
  tree,
} from './setting.js';

const filesIn = (directory) => timed(`find ${quoted(directory)} -type f`).output.trim();
const sawAllIn = (directory) => (count) => same(Number(count), filesIn(directory).split('\n').length);

/** A script that goes over the files of the tree. `more` sets up what else it needs, and gives its further arguments. */
const overTree =
  (name, peer, more = () => []) =>
  () => ({ ours: floor(name, tree, ...more()), peer, agree: sawAllIn(tree) });

function aCopy() {
  makeCopy();
  return [copy];
}

function aListOfFiles() {
  fs.writeFileSync(join(scratch, 'files'), filesIn(tree));
  return [join(scratch, 'files')];
}

/** The least that a library does which serves both module forms from one copy, and heeds a mock of `node:fs`. */
function emptyLibrary() {
  fs.writeFileSync(join(scratch, 'library.cjs'), 'exports.Path = class {};');
  fs.writeFileSync(join(scratch, 'library.mjs'), "import 'node:fs'; export { Path } from './library.cjs';");
  return {
    ours: fiveProcesses('floor.mjs', "import './library.mjs';"),
    peer: importingFsExtra(),
    agree: same,
  };
}

const xxhsum = `find ${quoted(tree)} -type f -print0 | xargs -0 -P${cores} -n2000 xxhsum -H1 2>/dev/null`;
const firstMirror = () => ({
  ours: floor('mirror', tree, copy),
  peer: rsync('-a'),
  reset: removeCopy,
  agree: sawAllIn(copy),
});

export const FLOOR_RACES = [
  ['digest', 'openssl dgst', overTree('digest', openssl(tree, 2000))],
  ['read', 'xxhsum', overTree('read', xxhsum)],
  ['stat', 'our digest', overTree('stat', program('digest', tree))],
  ['statListed', 'our digest', overTree('statListed', program('digest', tree), aListOfFiles)],
  ['mirror', 'rsync -a', firstMirror],
  ['compare', 'rsync -ac --delete', overTree('compare', rsync('-ac --delete'), aCopy)],
  ['statBoth', 'rsync -a --delete', overTree('statBoth', rsync('-a --delete'), aCopy)],
  ['remove', 'rm -rf', removing('remove', floor)],
  ['import', 'importing fs-extra', emptyLibrary],
  ['glob', 'tinyglobby', pair('glob', 'tinyglobby', undefined, floor)],
  ['globAsync', 'tinyglobby, async', pair('globAsync', 'tinyglobbyAsync', undefined, floor)],
  ['walk', 'fdir', pair('walk', 'fdir', undefined, floor)],
  ['walkAsync', 'readdirp', pair('walkAsync', 'readdirp', undefined, floor)],
  ['copyOver', 'fs-extra copySync', pair('copyOver', 'copyOverWithFsExtra', small, floor)],
  ['readJson', 'fs-extra readJsonSync', pair('readJson', 'readJsonSync', records, floor)],
].map(([script, peer, setUp]) => [`Floor: ${script}`, peer, undefined, setUp]);
