// The rows for digests, reports and mirrors.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { quoted, timed } from './measure.js';
import {
  agreesWithOpenssl,
  cache,
  copy,
  copyIsEqual,
  cores,
  didNothing,
  fiveProcesses,
  importingFsExtra,
  makeCopy,
  makeFiles,
  openssl,
  program,
  removeCopy,
  rsync,
  same,
  scratch,
  tree,
} from './setting.js';

const nearlyAll = (ours, all) => assert.ok(ours > all * 0.95, 'the top .gitignore must not leave out most of the tree');
const digest = program('digest', tree);
const firstMirror = { ours: program('mirror', tree, copy), reset: removeCopy, agree: copyIsEqual };
const changes = program('changes', tree, copy);

const IMPORT = `import '${new URL('../../dist/index.js', import.meta.url)}';`;

/** Commits the tree to a repository in the scratch directory, without the files' contents, which `status` does not read. */
function gitStatus() {
  const git = `git --git-dir ${quoted(join(scratch, 'git'))} --work-tree ${quoted(tree)} -C ${quoted(tree)}`;
  const commit = `${git} -c user.name=bench -c user.email=bench@example.invalid commit-tree -m tree`;
  timed(`${git} init -q && ${git} ls-files -zo | ${git} update-index --add --info-only -z --stdin`);
  timed(`${git} update-ref HEAD "$(${commit} "$(${git} write-tree --missing-ok)")"`);
  return `${git} status --porcelain`;
}

// Work, peer, the ratio that we aim to stay under, and a function that sets the race up.
export const TREE_RACES = [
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
    0.35,
    () => ({ ours: program('digest', tree, `${cache}1`), peer: digest, agree: same }),
  ],
  [
    'Digest with a warm cache',
    'git status',
    undefined,
    () => ({ ours: program('digest', tree, `${cache}1`), peer: gitStatus(), agree: (_, theirs) => same(theirs, '') }),
  ],
  [
    'Digest of 500 files',
    'a plain loop',
    1.2,
    () => {
      const sources = makeFiles('five-hundred', 500, () => randomBytes(4000));
      return { ours: program('digest', sources), peer: program('digestByHand', sources), agree: same };
    },
  ],
  [
    'Import',
    'importing fs-extra',
    0.8,
    () => ({
      ours: fiveProcesses('ours.mjs', IMPORT),
      peer: importingFsExtra(),
      agree: same,
    }),
  ],
  ['Async digest', 'ours, sync', 1.1, () => ({ ours: program('digestAsync', tree), peer: digest, agree: same })],
  ['First mirror', 'rsync -a', 0.65, () => ({ ...firstMirror, peer: rsync('-a') })],
  [
    'Mirror with nothing to do',
    'rsync -ac --delete',
    1,
    () => {
      makeCopy();
      return { ours: program('mirror', tree, copy), peer: rsync('-ac --delete'), agree: didNothing };
    },
  ],
  [
    'Mirror with nothing to do, cached',
    'rsync -a --delete',
    0.9,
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
    1,
    () => ({ ours: program('glob', tree), peer: program('tinyglobby', tree), agree: same }),
  ],
  ['A million joins', 'node:path', 1, () => ({ ours: program('join'), peer: program('joinWithNode'), agree: same })],
  ...[
    ['Import', 'mjs', IMPORT],
    ['Require', 'cjs', `require(${JSON.stringify(fileURLToPath(new URL('../../dist/index.cjs', import.meta.url)))});`],
  ].map(([work, extension, code]) => [
    work,
    'an empty process',
    1.25,
    () => ({
      ours: fiveProcesses(`load.${extension}`, code),
      peer: fiveProcesses(`empty.${extension}`, ''),
      agree: same,
    }),
  ]),
  [
    'Digest with gitignore',
    'ours without it',
    1.1,
    () => ({
      ours: program('digestWith', tree, '{"gitignore":true}'),
      peer: program('digestWith', tree, '{}'),
      agree: nearlyAll,
    }),
  ],
  [
    'Digest with 20,000 excludes',
    'ours without them',
    1.2,
    () => ({ ours: program('digestExcluding', tree), peer: program('digestWith', tree, '{}'), agree: same }),
  ],
  ...[
    ['blake3', 'b3sum --num-threads 1'],
    ['xxh64', 'xxhsum -H1'],
  ].map(([algorithm, command]) => [
    `Digest with ${algorithm}`,
    command.split(' ')[0],
    1.2,
    () => ({
      ours: program('digestWith', tree, JSON.stringify({ algorithm })),
      peer: `find ${quoted(tree)} -type f -print0 | xargs -0 -P${cores} -n2000 ${command} 2>/dev/null | wc -l`,
      agree: same,
    }),
  ]),
  [
    'Mirror after renaming 1 GiB',
    'rsync -a --delete',
    0.5,
    () => {
      const [source, mirror] = [join(scratch, 'photos'), join(scratch, 'photos-copy')];
      makeFiles('photos/0', 256, () => randomBytes(2 ** 22));
      const ours = program('mirror', source, mirror, `${cache}2`);
      let round = 0;
      // The first run copies, and the second lets the cache see the copies.
      const reset = () =>
        timed(`${ours} && ${ours} && mv ${quoted(`${source}/${round}`)} ${quoted(`${source}/${++round}`)}`);
      const agree = (output) => {
        same(output, '256 256 256\n');
        timed(`diff -r ${quoted(`${source}/${round}`)} ${quoted(`${mirror}/${round}`)}`);
      };
      return { ours, peer: `rsync -a --delete ${quoted(`${source}/`)} ${quoted(mirror)}`, reset, agree };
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
