// Objects that a serializer would write as `{}`.
import { describe, expect, test } from 'vitest';
import { fails, SETTINGS } from '../support/trees.js';

const OLD = '{"a":1}';
const WITHOUT_ITEMS = {
  Promise: () => Promise.resolve({ b: 2 }),
  WeakMap: () => new WeakMap(),
  ArrayBuffer: () => new ArrayBuffer(2),
  AsyncGenerator: async function* () {
    yield 1;
  },
};
const ITERABLES = {
  'Map Iterator': () => new Map([['b', 2]]).keys(),
  URLSearchParams: () => new URLSearchParams('b=2'),
};

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const oldFile = () => make({ file: OLD }).root.join('file');

  test.for([
    ...['writeJson', 'writeYaml', 'writeBson'].flatMap((method) =>
      Object.entries(WITHOUT_ITEMS).map((entry) => [method, ...entry]),
    ),
    ...['writeJson', 'writeBson'].flatMap((method) => Object.entries(ITERABLES).map((entry) => [method, ...entry])),
  ])('%s refuses %s, and keeps the file', async ([method, kind, create]) => {
    const file = oldFile();
    await fails(() => on(file)[method](create()), 'ERR_SERIALIZE', kind);
    await fails(() => on(file)[method]({ list: [{ inner: create() }] }), 'ERR_SERIALIZE', kind, "'inner'");
    expect(file.read()).toBe(OLD);
  });

  test('rewriteJson refuses a promise within the value', async () => {
    const file = oldFile();
    const change = (json) => void (json.a = Promise.resolve(2));
    await fails(() => on(file).rewriteJson(change), 'ERR_SERIALIZE', 'await it');
    expect(file.read()).toBe(OLD);
  });

  test('an iterable that has a form is written', async () => {
    class Bag extends URLSearchParams {
      toJSON() {
        return [...this.keys()];
      }
    }
    const file = oldFile();
    await on(file).writeJson({ bag: new Bag('b=2'), bytes: new Uint8Array(0), text: Object('') });
    expect(file.readJson()).toEqual({ bag: ['b'], bytes: {}, text: '' });
    await on(file).writeYaml({ keys: new Map([['b', 2]]).keys() });
    expect(file.readYaml()).toEqual({ keys: ['b'] });
  });
});
