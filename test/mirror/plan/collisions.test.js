// Names that a disk may take for one, as the plan judges them from the survey's facts.
import { expect, test } from 'vitest';
import { placeOf } from '../../../src/io/place.ts';
import { findCollisions, refuseTakenAliases } from '../../../src/mirror/plan/collisions.ts';

const destination = { origin: { root: placeOf('/to') } };
const added = (path) => ({ type: 'copy', path, spelling: path, old: undefined });
const replaced = (path) => ({ ...added(path), old: {} });
const made = (path) => ({ type: 'makeDirectory', path, spelling: path });

function collisionsOf(lookalikes, writes, ignoresCase = false) {
  return Object.fromEntries(findCollisions({ destination, names: { lookalikes: [lookalikes], ignoresCase } }, writes));
}

test.for([
  { what: 'both are new', writes: [added('A'), added('a')] },
  { what: 'the first is new', writes: [added('A'), replaced('a')] },
  { what: 'the second is a new directory', writes: [replaced('A'), made('a')] },
])('two names are looked up before their writes when $what', ({ writes }) => {
  expect(collisionsOf(['A', 'a'], writes)).toEqual({ A: 'a', a: 'A' });
});

test.for([
  { what: 'the destination has both already', writes: [replaced('A'), replaced('a')] },
  { what: 'only one is written', writes: [added('a')] },
  { what: 'neither is written', writes: [] },
])('two names cannot collide when $what', ({ writes }) => {
  expect(collisionsOf(['A', 'a'], writes, true)).toEqual({});
});

test('on a disk that ignores case, two names that differ in case are refused', () => {
  expect(() => collisionsOf(['A', 'a'], [added('A'), added('a')], true)).toThrow("is one name with the source's 'A'");
});

test('a disk that ignores case may still keep two Unicode forms apart', () => {
  const forms = ['e\u0301', '\u00e9'];
  expect(Object.keys(collisionsOf(forms, forms.map(added), true)).sort()).toEqual(forms);
});

test('a new name that the disk takes for one that it does not list is refused', () => {
  const source = { entries: [], origin: { directories: new Map() } };
  const names = { aliases: new Map([['LONGNA~1', undefined]]) };
  expect(() => refuseTakenAliases({ source, destination, names }, [added('LONGNA~1')])).toThrow('another name');
});
