// The rows for build steps.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { quoted, timed } from './measure.js';
import { cache, copy, makeFiles, part, program, removeCopy, same, tree } from './setting.js';

/** A step that has run once, beside a peer that prints a digest. */
function skipping(directory, stamp, peer) {
  const ours = program('runIfChanged', directory, stamp);
  same(timed(ours).output, 'true\n');
  const agree = (own, theirs) => {
    same(own, 'false\n');
    assert.match(theirs, /^[\da-f]{64}\n$/);
  };
  return { ours, peer, agree };
}

function filesIn(directory) {
  const command = `cd ${quoted(directory)} && find . ! -type d -printf '%P %s\\n'`;
  return timed(command).output.split('\n');
}

function hasNewNames() {
  const expected = filesIn(part).map((line) => line.replace(/\.c( \d+)$/, '.renamed$1'));
  assert.deepEqual(filesIn(copy).sort(), expected.sort());
}

export const STEP_RACES = [
  [
    'Skipped runIfChanged',
    'our digest with a warm cache',
    1.1,
    () => skipping(tree, `${cache}-stamp`, program('digest', tree, `${cache}3`)),
  ],
  [
    'Skipped runIfChanged of 500 files',
    'a plain loop',
    1.3,
    () => {
      const sources = makeFiles('sources', 500, () => randomBytes(4000));
      return skipping(sources, `${cache}-small-stamp`, program('hashByHand', sources));
    },
  ],
  [
    'copyTo with rename',
    'ours without it',
    1.1,
    () => ({
      ours: program('copyRenaming', part, copy),
      peer: program('copy', part, copy),
      reset: removeCopy,
      agree: hasNewNames,
    }),
  ],
];
