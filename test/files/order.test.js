// Async writes to one path that are not awaited in turn.
import { PassThrough } from 'node:stream';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { shuffled } from '../support/faults.js';
import { runs } from '../support/random.js';
import { fails, plant, scratch } from '../support/trees.js';

/** Each way to give a file the text of a number. */
const WRITERS = {
  write: (file, number) => file.async.write(`${number}\n`),
  'atomic write': (file, number) => file.async.write(`${number}\n`, { atomic: true }),
  'write of pieces': (file, number) => file.async.write([`${number}`, '\n']),
  writeJson: (file, number) => file.async.writeJson(number),
  writeYaml: (file, number) => file.async.writeYaml(number),
  rewrite: (file, number) => file.async.rewrite(() => `${number}\n`),
  rewriteJson: (file, number) => file.async.rewriteJson(() => number),
  copyTo: (file, number) => file.withName(`${number}`).async.copyTo(file, { overwrite: true }),
  moveTo: (file, number) => file.withName(`${number}`).async.moveTo(file, { overwrite: true }),
  installTo: (file, number) => file.withName(`${number}`).async.installTo(file),
};
const NUMBERS = [1, 2, 3, 4, 5];

/** Gives `use` a file on a file system whose calls take effect in another order each time. */
async function inManyOrders(use) {
  const top = scratch();
  const sources = Object.fromEntries(NUMBERS.map((number) => [number, `${number}\n`]));
  for (let seed = 1; seed <= runs(8); seed++) {
    const root = plant(`${top}/${seed}`, { ...sources, file: '0\n' });
    await use(Path.withFs(shuffled(seed)).of(root, 'file'), seed);
  }
}

test.for(Object.keys(WRITERS))('of five calls of %s, the last wins', (name) =>
  inManyOrders(async (file) => {
    await Promise.all(NUMBERS.map((number) => WRITERS[name](file, number)));
    expect(file.read()).toBe('5\n');
  }),
);

test('of calls of different writers, the last wins', () =>
  inManyOrders(async (file, seed) => {
    const writers = Object.values(WRITERS);
    await Promise.all(NUMBERS.map((number) => writers[(seed + number * 3) % writers.length](file, number)));
    expect(file.read()).toBe('5\n');
  }));

test('appends arrive in the order of their calls, after an earlier truncation', () =>
  inManyOrders(async (file) => {
    await Promise.all([file.async.truncate(), ...NUMBERS.map((number) => file.async.appendLine(`${number}`))]);
    expect(file.read()).toBe('1\n2\n3\n4\n5\n');
  }));

test('a write that fails does not stop the next', async () => {
  const file = Path.of(scratch({ f: 'old' }), 'f');
  const outcomes = await Promise.allSettled([file.async.write('a', { overwrite: false }), file.async.write('b')]);
  expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
  expect(file.read()).toBe('b');
});

test('a write that must wait takes its value as it is at the call', async () => {
  const file = Path.of(scratch(), 'f');
  const value = { count: 1 };
  const writes = [file.async.writeJson(0), file.async.writeJson(value)];
  value.count = 2;
  await Promise.all(writes);
  expect(file.readJson()).toEqual({ count: 1 });
});

test('a stream that is being appended holds no other write back', async () => {
  const file = Path.of(scratch(), 'log');
  const stream = new PassThrough();
  const appending = file.async.append(stream);
  await file.async.append('first ');
  stream.end('second');
  await appending;
  expect(file.read()).toBe('first second');
});

test("a rewrite's callback may wait for a write to the same file, also with another rewrite behind it", async () => {
  const file = Path.of(scratch({ f: 'a' }), 'f');
  const first = file.async.rewrite(async (text) => {
    await file.async.write('other');
    return `${text}b`;
  });
  const second = file.async.rewrite((text) => `${text}!`);
  await fails(() => first, 'ERR_FILE_CHANGED');
  await second;
  expect(file.read()).toBe('other!');
});

test('a rewrite with an async callback never undoes a later write', () =>
  inManyOrders(async (file) => {
    await Promise.allSettled([file.async.rewrite(async () => 'rewritten'), file.async.write('last', { atomic: true })]);
    expect(file.read()).toBe('last');
  }));
