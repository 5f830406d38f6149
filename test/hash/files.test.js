// The digest of one file.
import { Digest, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { APIS, fails, scratch, SETTINGS } from '../support/trees.js';

describe.for(APIS)('$name', ({ on }) => {
  test.for(['sha1', 'sha256', 'sha384', 'sha512'])(
    "the encoding 'sri' is OpenSSL's %s in base64",
    async (algorithm, context) => {
      needs(context, 'openssl');
      const root = scratch({ a: 'one' });
      const expected = `${algorithm}-${sh(`openssl dgst -${algorithm} -binary a | openssl base64 -A`, root).trim()}`;
      expect(await on(Path.of(root, 'a')).hash(algorithm.replace('sha', 'SHA-'), 'sri')).toBe(expected);
      expect(Digest.hash(algorithm, 'one', 'sri')).toBe(expected);
    },
  );

  test("'sri' refuses another algorithm before it reads", () =>
    fails(() => on(Path.of(scratch(), 'missing')).hash('md5', 'sri'), 'ERR_INVALID_ARGUMENT', 'sha384', 'md5'));

  test('Digest#file of a directory points to digest()', () =>
    fails(() => on(Digest.of()).file(scratch()), 'EISDIR', 'digest()'));
});

test.for(SETTINGS)('hash of a directory names it and the method that works, $name', async ({ on, make }) => {
  const { root } = make({ a: 'one' });
  const error = await fails(() => on(root).hash(), 'EISDIR', root);
  const [, method] = /use (\w+)\(\)/.exec(error.message);
  expect({ path: error.path, files: (await on(root)[method]()).files.size }).toEqual({ path: root.path, files: 1 });
});
