import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { needs, sh } from '../support/programs.js';
import { APIS, fails, gather, scratch, SETTINGS, survey } from '../support/trees.js';

// Compresses to over a megabyte, so that it is streamed and takes several blocks.
const LARGE = createHash('shake256', { outputLength: 1_100_000 }).update('seed').digest('base64');

describe.for(APIS)('$name', ({ on }) => {
  describe.for([
    ['gz', 'gzip'],
    ['bz2', 'bzip2'],
    ['xz', 'xz'],
  ])('%s', ([format, tool]) => {
    test('agrees with the real tool in both directions, on several members too', async (context) => {
      needs(context, tool);
      const root = Path.of(scratch({ large: LARGE, empty: '', small: 'é\n' }));
      for (const name of ['large', 'empty', 'small']) await on(root.join(name)).compress(format);
      await on(root.join(`small.${format}`)).append('more', { compress: true });
      expect(
        sh(
          `for f in large empty; do ${tool} -dc $f.${format} | cmp - $f; done; ${tool} -dc small.${format}`,
          root.path,
        ),
      ).toBe('é\nmore');
      sh(`for f in small empty large small; do ${tool} -1 -c $f; done > all.${format}`, root.path);
      expect((await on(root.join(`all.${format}`)).decompress()).read() === `é\n${LARGE}é\n`).toBe(true);
    });
  });

  test.for(['gz', 'br', 'bz2', 'xz'])('damaged %s is an error that leaves nothing behind', async (format) => {
    const root = Path.of(scratch());
    const whole = root.join(`f.${format}`).write(LARGE.slice(0, 5000), { compress: true }).readBytes();
    for (const bytes of [
      whole.subarray(0, -5),
      whole.subarray(0, 100),
      Buffer.from('plain text, not compressed'),
      Buffer.alloc(0),
    ]) {
      await fails(() => on(root.join(`f.${format}`).write(bytes)).decompress(), 'ERR_PARSE', `f.${format}`);
      expect(fs.readdirSync(root.path)).toEqual([`f.${format}`]);
    }
  });
});

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test('siblings keep the original and its mode, and overwrite only when told to', async () => {
    const file = make({ f: 'a\nb\n' }).root.join('f').chmod(0o640);
    const packed = await on(file).compress('br');
    await fails(() => on(file).compress('br'), 'ERR_DESTINATION_EXISTS', 'f.br');
    await fails(() => on(packed).decompress(), 'ERR_DESTINATION_EXISTS');
    await fails(() => on(file).decompress(), 'ERR_UNKNOWN_FORMAT');
    expect({ mode: packed.mode(), lines: await gather(on(packed).lines({ decompress: true })) }).toEqual({
      mode: 0o640,
      lines: ['a', 'b'],
    });
    file.write('other');
    expect((await on(packed).decompress({ overwrite: true })).read()).toBe('a\nb\n');
  });

  test('streams compress and decompress', async () => {
    const file = make().root.join('d/f.gz');
    await pipeline([LARGE, 'end'], on(file).createWriteStream({ compress: true, parents: true }));
    expect((await gather(on(file).createReadStream({ decompress: true, offset: LARGE.length }))).join('')).toBe('end');
  });

  test('a stream reports a file that cannot be opened', async () => {
    const file = make({ 'd/f.gz': '' }).root.join('d/f.gz');
    await fails(() => pipeline(['x'], on(file.join('below')).createWriteStream()), 'ENOTDIR');
    await fails(() => gather(on(file.withName('no')).createReadStream()), 'ENOENT');
  });
});

test('an atomic stream that fails leaves the old file', async () => {
  const root = scratch({ f: 'old' });
  const stream = Path.of(root, 'f').createWriteStream({ atomic: true });
  const closed = new Promise((resolve) => stream.on('close', resolve));
  async function* failing() {
    yield LARGE;
    throw Object.assign(new Error('mine'), { code: 'MINE' });
  }
  await fails(() => pipeline(failing, stream), 'MINE');
  await closed;
  expect(survey(root)).toEqual({ f: 'old' });
});
