import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { mp3 } from '../support/samples.js';
import { DIRECTORY, fails, SETTINGS } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  test('the extension decides the MIME type, then the content', async () => {
    const tree = {
      'A.PNG': 'no picture',
      packed: gzipSync('x'),
      README: 'é\n',
      blob: Buffer.of(1, 2, 3),
      d: DIRECTORY,
    };
    const { root } = make(tree);
    const types = await Promise.all(Object.keys(tree).map((name) => on(root.join(name)).mimeType()));
    expect(types).toEqual([
      'image/png',
      'application/gzip',
      'text/plain',
      'application/octet-stream',
      'inode/directory',
    ]);
  });

  test('sniff goes by the content alone', async () => {
    const { root } = make({ 'a.txt': mp3({}), 'b.png': 'words', empty: '' });
    const found = await Promise.all(['a.txt', 'b.png', 'empty'].map((name) => on(root.join(name)).sniff()));
    expect(found).toEqual([{ type: 'audio/mpeg', ext: '.mp3' }, undefined, undefined]);
  });

  test('audioTags reads ID3 tags, and refuses a file that is no audio', async () => {
    const { root } = make({ 'a.mp3': mp3({ TIT2: 'Été', TPE1: 'Nobody', TRCK: '2/9' }), text: 'words' });
    expect(await on(root.join('a.mp3')).audioTags()).toMatchObject({
      title: 'Été',
      artist: 'Nobody',
      track: { no: 2, of: 9 },
    });
    await fails(() => on(root.join('text')).audioTags(), 'ERR_PARSE', 'text');
    await fails(() => on(root.join('no.mp3')).audioTags(), 'ENOENT');
  });
});
