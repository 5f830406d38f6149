import { DirectoryDigest, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { fails, keys, link, scratch, SETTINGS, sha256 } from '../support/trees.js';

describe.for(SETTINGS)('$name', ({ on, make }) => {
  const OLD = {
    same: 's',
    edited: '1',
    gone: 'g',
    'd/moved': 'm',
    emptied: '',
    kind: 'text',
    target: link('a'),
    'x.log': '1',
  };
  const NEW = {
    same: 's',
    edited: '2',
    'new\n': 'n',
    'e/moved': 'm',
    empty: '',
    kind: link('text'),
    target: link('b'),
    'y.log': '2',
  };

  test('names exactly what changed, from directories and from digests', async () => {
    const [older, newer] = [make(OLD).root, make(NEW).root];
    const options = { exclude: '*.log' };
    const [before, after] = [older.digest(options), newer.digest(options)];
    const reports = [
      on(newer).changesRelativeTo(older, options),
      on(newer).changesRelativeTo(before),
      on(after).changesRelativeTo(before),
      on(after).changesRelativeTo(older),
      on(newer).changesRelativeTo(older.digest(), options),
    ];
    for (const report of await Promise.all(reports)) {
      expect({
        added: keys(report.added),
        removed: keys(report.removed),
        changed: keys(report.changed),
        unchanged: keys(report.unchanged),
      }).toEqual({
        added: ['e/moved', 'empty', 'new\n'],
        removed: ['d/moved', 'emptied', 'gone'],
        changed: ['edited', 'kind', 'target'],
        unchanged: ['same'],
      });
      expect({ changed: report.changed.get('edited'), removed: report.removed.get('gone') }).toEqual({
        changed: sha256('2'),
        removed: sha256('g'),
      });
      expect({ renamed: report.renamed, differs: report.hasChanges(), hex: report.after.hex }).toEqual({
        renamed: [{ from: 'd/moved', to: 'e/moved' }],
        differs: true,
        hex: after.hex,
      });
    }
    const report = await reports[0];
    expect(report.excluded).toEqual(['x.log', 'y.log']);
    expect(String(report).split('\n')).toEqual([
      'renamed  d/moved -> e/moved',
      'changed  edited',
      'removed  emptied',
      'added    empty',
      'removed  gone',
      'changed  kind',
      'added    new\\n',
      'changed  target',
    ]);
    expect(report.toJSON()).toMatchObject({ before: before.hex, unchanged: [{ path: 'same', digest: sha256('s') }] });
    expect(report.reverse().toJSON()).toEqual(before.changesRelativeTo(after).toJSON());
  });

  test('equal trees have no changes, and the executable bit counts only on request', async () => {
    const [older, newer] = [make(OLD).root, make(OLD).root];
    newer.join('same').chmod('+x');
    const report = await on(newer).changesRelativeTo(older);
    expect({
      differs: report.hasChanges(),
      lines: String(report),
      isEqual: report.after.equals(report.before),
    }).toEqual({ differs: false, lines: '', isEqual: true });
    expect(keys((await on(newer).changesRelativeTo(older, { modes: true })).changed)).toEqual(['same']);
  });

  test('equal files are paired one to one, by name first', async () => {
    const report = await on(make({ 'n/a': 'x', 'n/b': 'x', 'n/c': 'x' }).root).changesRelativeTo(
      make({ 'o/b': 'x', 'o/z': 'x' }).root,
    );
    expect(report.renamed).toEqual([
      { from: 'o/b', to: 'n/b' },
      { from: 'o/z', to: 'n/a' },
    ]);
  });

  test('what cannot be read is neither removed nor passed as equal', async () => {
    const report = await on(make({ f: link('gone') }).root).changesRelativeTo(make({ f: 'x' }).root, {
      symlinks: 'follow',
      onError: 'collect',
    });
    expect({ removed: report.removed.size, errors: keys(report.errors), differs: report.hasChanges() }).toEqual({
      removed: 0,
      errors: ['f'],
      differs: true,
    });
  });

  test('unlike algorithms and schemes are refused', async () => {
    const { root } = make(OLD);
    const md5 = DirectoryDigest.parse(JSON.stringify(root.digest({ algorithm: 'md5' })));
    await fails(() => root.digest().equals(md5), 'ERR_DIGEST_MISMATCH', 'md5', 'sha256');
    await fails(() => on(root.digest({ scheme: 'content' })).changesRelativeTo(root.digest()), 'ERR_DIGEST_MISMATCH');
    await fails(() => on(root).changesRelativeTo(md5, { algorithm: 'sha1' }), 'ERR_DIGEST_MISMATCH');
    await fails(() => md5.encode('h1'), 'ERR_DIGEST_MISMATCH');
  });
});

test('normalize also holds for a list or digest that was made without it', async () => {
  const [composed, decomposed] = [Path.of(scratch({ 'caf\u00e9/a': '1' })), Path.of(scratch({ 'cafe\u0301/a': '1' }))];
  const fromMac = decomposed.digest();
  for (const older of [
    fromMac,
    DirectoryDigest.parse(fromMac.toChecksums()),
    DirectoryDigest.parse(JSON.stringify(fromMac)),
  ]) {
    expect(composed.verify(older).hasChanges()).toBe(true);
    const { unchanged, before, after } = composed.verify(older, { normalize: 'NFC' });
    expect({ unchanged: keys(unchanged), hex: before.hex }).toEqual({ unchanged: ['caf\u00e9/a'], hex: after.hex });
  }
  const both = Path.of(scratch({ '\u00e9': '1', 'e\u0301': '2' })).digest();
  await fails(() => composed.verify(both, { normalize: 'NFC' }), 'ERR_NAME_COLLISION');
});
