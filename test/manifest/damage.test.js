// A damaged list gives the right verdict or is refused. It never makes a good file look bad, or a bad one good.
import fs from 'node:fs';
import fc from 'fast-check';
import { Path, PathError } from 'pathsum';
import { expect, test } from 'vitest';
import { runs } from '../support/random.js';
import { keys, scratch } from '../support/trees.js';
import { FORMS, NAMES, RELEASE, textOf } from './published.js';

const [, TAMPERED] = NAMES;
const SIGNS = [' ', '\t', '\n', ':', '=', '(', ')', ',', '#', '"', '*', '?'];
const STRAY_LINES = [
  '<html>',
  '404 Not Found',
  'Build 20240101',
  '20240101 nightly',
  'Checksums:',
  '-----',
  'Version: 2',
];

/** Each edit replaces the text from `start` to `end` with `put`. */
function editsOf(text, strayLines) {
  const position = fc.nat(text.length - 1);
  const lines = [...text.matchAll(/.*\n/g)].map(({ 0: line, index }) => ({
    line,
    start: index,
    end: index + line.length,
  }));
  const line = fc.constantFrom(...lines);
  const inLine = fc.oneof(
    fc
      .tuple(position, fc.integer({ min: 1, max: 3 }))
      .map(([start, length]) => ({ start, end: start + length, put: '' })),
    fc.tuple(position, fc.constantFrom(...SIGNS, 'x', '0')).map(([start, put]) => ({ start, end: start, put })),
    fc.tuple(position, fc.constantFrom(...SIGNS)).map(([start, put]) => ({ start, end: start + 1, put })),
  );
  return fc.oneof(
    { arbitrary: inLine.filter((edit) => !changesName(text, edit)), weight: 6 },
    position.filter((start) => !cutsToOtherName(text, start)).map((start) => ({ start, end: text.length, put: '' })),
    line.map(({ start, end }) => ({ start, end, put: '' })),
    line.map(({ start, line }) => ({ start, end: start, put: line })),
    line.map(({ end }) => ({ start: end - 1, end, put: '' })),
    fc.tuple(line, fc.constantFrom(...strayLines)).map(([{ end }, stray]) => ({ start: end, end, put: `${stray}\n` })),
  );
}

/** A list with another name in it, like one with another digit, is a sound list of other files. No reader can tell. */
function changesName(text, { start, end, put }) {
  // The signs that mark a name move its border: `SHA256((a) = ` names `(a`, and `HEX  *a` names `*a`.
  const isMark = /^[()*]$/.test(put) || (put === ' ' && text.slice(start, start + 2).includes('*'));
  const reach = isMark ? 2 : 0;
  const spans = NAMES.flatMap((name) => [...text.matchAll(name)].map(({ index }) => [index, index + name.length]));
  return spans.some(([first, last]) => start <= last + reach && end >= first - reach);
}

/** A list that ends inside a name has another one. So has `HEX 6`, where that is all that is left. */
function cutsToOtherName(text, start) {
  return changesName(text, { start, end: start, put: '' }) || /^ ?\w+ +\d+ ?$/.test(text.slice(0, start));
}

function outcomeOf(root, list) {
  try {
    return root.verify(list);
  } catch (error) {
    if (!(error instanceof PathError)) throw error;
    return 'refused';
  }
}

test.for(FORMS)('$form', (form, context) => {
  const text = textOf(form, context);
  const root = Path.of(scratch({ ...RELEASE, [TAMPERED]: 'a fool\n' }));
  const list = `${scratch()}/${form.name}`;
  // In SFV, a word and a date are a sound line.
  const strayLines = STRAY_LINES.filter((line) => form.form !== 'SFV' || !line.startsWith('Build'));
  const seen = new Set();
  const property = fc.property(editsOf(text, strayLines), ({ start, end, put }) => {
    const damaged = text.slice(0, start) + put + text.slice(end);
    fs.writeFileSync(list, damaged);
    const report = outcomeOf(root, list);
    seen.add(report === 'refused' ? 'refused' : 'verdict');
    if (report === 'refused') return;
    const wrong = {
      removed: keys(report.removed),
      changed: keys(report.changed).filter((name) => name !== TAMPERED),
      unchanged: keys(report.unchanged).filter((name) => name === TAMPERED),
    };
    expect(wrong, `\n${damaged}\n`).toEqual({ removed: [], changed: [], unchanged: [] });
  });
  fc.assert(property, { seed: 7, numRuns: runs(100), includeErrorInReport: true, endOnFailure: true });
  expect([...seen].sort()).toEqual(['refused', 'verdict']);
});
