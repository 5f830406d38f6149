import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fails, gather, SETTINGS } from '../support/trees.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const file = (bytes) => make({ f: bytes }).root.join('f');

  test.for([
    ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', (text) => utf16(`\ufeff${text}`)],
    ['UTF-16BE', (text) => utf16(`\ufeff${text}`).swap16()],
  ])('%s reads as the clean file, and keeps its form when changed', async ([, save]) => {
    const path = file(save('é😀\r\nb'));
    expect({
      text: await on(path).read(),
      lines: await on(path).readLines(),
      matches: await on(path).grep(/^é/),
    }).toEqual({ text: 'é😀\r\nb', lines: ['é😀', 'b'], matches: ['é😀'] });
    await on(path).rewrite((text) => text.toUpperCase());
    await on(path).appendLine('ü');
    expect(path.readBytes()).toEqual(save('É😀\r\nB\r\nü\r\n'));
  });

  test('a character or CRLF between two chunks stays whole', async () => {
    for (const [save, unit] of [
      [Buffer.from, 1],
      [(text) => utf16(`\ufeff${text}`), 2],
    ]) {
      for (let shift = 0; shift < 9; shift++) {
        const first = `${'x'.repeat(65536 / unit - shift)}😀`;
        expect(await gather(on(file(save(`${first}\r\n€\r\n`))).lines())).toEqual([first, '€']);
      }
    }
  });

  test('bytes that are not UTF-8 are an error with their offset', async () => {
    const path = file(Buffer.concat([Buffer.alloc(70_000, 'a\n'), Buffer.of(0x80)]));
    for (const method of ['read', 'readLines', 'readJsonLines', 'readCsv', 'readYaml']) {
      const error = await fails(
        () => on(path)[method](),
        method === 'readJsonLines' ? 'ERR_PARSE' : 'ERR_ENCODING',
        path,
      );
      if (method !== 'readJsonLines') expect(error.message).toMatch(/offset 70000.*encoding/);
    }
    expect((await on(path).read({ encoding: 'windows-1252' })).at(-1)).toBe('€');
  });

  test('what is ambiguous or impossible names the cause', async () => {
    await fails(() => on(file(utf16('plain words'))).read(), 'ERR_ENCODING', 'utf-16le');
    await fails(() => on(file('')).read({ encoding: 'klingon' }), 'ERR_INVALID_OPTION', 'klingon');
    const path = file('old');
    await fails(() => on(path).write('a😀', { encoding: 'latin1' }), 'ERR_ENCODING', '😀');
    expect(path.read()).toBe('old');
  });

  test('lines are those of the whole text', async () => {
    const path = file('');
    const text = fc.string({ unit: fc.constantFrom('a', 'é', '\r', '\n', '😀'), maxLength: 12 });
    const holds = async (content) => {
      expect(await on(path.write(content)).readLines()).toEqual(
        content === '' ? [] : content.replace(/(\r\n|\r|\n)$/, '').split(/\r\n|\r|\n/),
      );
    };
    await fc.assert(fc.asyncProperty(text, holds), { seed: 3, numRuns: 200 });
  });
});
