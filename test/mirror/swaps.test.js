// Under `live`, a path of the source changes its kind at any call of a mirror and perhaps back, as in `git checkout`.
import { memfs } from 'memfs';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { link, plant, survey } from '../support/trees.js';

const FILE = { d: 'file' };
const FOLDER = { 'd/a': '1', 'd/b': '2' };
const LINK = { d: link('same') };

/** `onCall` gets the number of each call before it is made. */
function counting(fs, onCall) {
  let count = 0;
  const counted =
    (call) =>
    (...parameters) => {
      onCall(count++);
      return call(...parameters);
    };
  const calls = Object.entries(fs).filter(([name]) => name.endsWith('Sync'));
  return Object.fromEntries(calls.map(([name, call]) => [name, counted(call)]));
}

/** Says whether the mirror came as far as call number `at`. */
function mirrorWithSwap({ old, first, second, options }, at, backAt) {
  const { fs } = memfs({ '/from/same': '' });
  plant('/to', old, fs);
  function setSource(tree) {
    if (fs.lstatSync('/from/d', { throwIfNoEntry: false })?.isDirectory()) fs.rmSync('/from/d', { recursive: true });
    else if (fs.readdirSync('/from').includes('d')) fs.unlinkSync('/from/d');
    plant('/from', tree, fs);
  }
  setSource(first);
  let hasSwapped = false;
  const changing = counting(fs, (number) => {
    hasSwapped ||= number === at;
    if (number === at) setSource(second);
    if (number === backAt) setSource(first);
  });
  const mirror = () =>
    Path.withFs(changing)
      .of('/from')
      .mirrorTo('/to', { live: true, ...options });
  expect(mirror, `swapped at call ${at} and back at ${backAt}`).not.toThrow();
  Path.withFs(fs).of('/from').mirrorTo('/to', options);
  expect(survey('/to', fs)).toEqual(survey('/from', fs));
  return hasSwapped;
}

test.for([
  { what: 'a file that became a directory', old: FILE, first: FOLDER, second: FILE },
  { what: 'a link that became a directory', old: LINK, first: FOLDER, second: LINK },
  { what: 'a directory that became a link', old: FOLDER, first: LINK, second: FOLDER },
  { what: 'a directory that became a file', old: FOLDER, first: FILE, second: FOLDER },
  { what: 'a directory that stays', old: FOLDER, first: FOLDER, second: {}, options: { pruneDirs: true } },
])('$what is swapped meanwhile, and the mirror ends without an error', (swap) => {
  for (const gap of [1, 2, 3, 5, 8, Infinity]) {
    let at = 0;
    while (mirrorWithSwap(swap, at, at + gap)) at++;
    expect(at).toBeGreaterThan(10);
  }
});
