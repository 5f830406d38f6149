/* global test, expect, jest */
const pathsum = require('pathsum');

const { Path } = pathsum;

test('errors and bytes from another realm', () =>
  Path.withTempDir(async (top) => {
    const file = top.join('a').write(new TextEncoder().encode('[1]'));
    expect([file.readJson(), top.join('b').exists(), await top.join('b').async.read({ ifMissing: null })]).toEqual([
      [1],
      false,
      null,
    ]);
    expect(() => file.copyTo(file)).toThrow(pathsum.PathError);
    expect(
      top
        .join('a.yml')
        .writeYaml({ a: [1] })
        .load(),
    ).toEqual({ a: [1] });
  }));

test(
  'fake timers stop nothing',
  () =>
    Path.withTempDir(async (top) => {
      for (let index = 0; index < 5000; index++) top.join(`${index}`).write('');
      jest.useFakeTimers();
      expect((await top.async.digest()).files.size).toBe(5000);
      jest.useRealTimers();
    }),
  60_000,
);

test('optional packages', async () => expect(await require('./optional.cjs')(pathsum)).toEqual([]), 60_000);
