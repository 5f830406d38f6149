// Two directories are compared as they are read. The outcome must be that of digesting each alone.
import { chmodSync } from 'node:fs';
import { Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { asOrdinaryUser } from '../support/programs.js';
import { APIS, keys, link, manyFiles, scratch } from '../support/trees.js';

const BUFFER = 256 * 1024;

/** For lengths around that of the read buffer: equal, longer, shorter, and different at either end. */
function nearMisses() {
  const [older, newer] = [{}, {}];
  for (const length of [0, 1, BUFFER - 1, BUFFER, BUFFER + 1, 2 * BUFFER, 9 * BUFFER]) {
    const text = 'a'.repeat(length);
    const forms = {
      same: text,
      longer: `${text}a`,
      shorter: text.slice(1),
      first: `b${text.slice(1)}`,
      last: `${text.slice(1)}b`,
    };
    for (const [name, form] of Object.entries(forms)) {
      [older[`${length}/${name}`], newer[`${length}/${name}`]] = [text, form];
    }
  }
  return [older, newer];
}

describe.for(APIS)('$name', ({ on }) => {
  test.for([
    [{ threads: 1 }, 0],
    [{ threads: 1, modes: true }, 0],
    [{ threads: 2, scheme: 'git' }, 0],
    [{ threads: 2, symlinks: 'follow' }, 5000],
    [{ threads: 2, modes: true }, 1500],
  ])('%j with %i more files', async ([options, count]) => {
    const [older, newer] = nearMisses();
    const common = { ...manyFiles(count), 'raw\udcff': 'r', mode: 'm' };
    const before = Path.of(scratch({ ...older, ...common, 'a.txt': '', 'a/b': '', kind: 'm' }));
    const after = Path.of(scratch({ ...newer, ...common, a: '', 'z/z': '', kind: link('mode') }));
    for (const name of ['mode', `${2 * BUFFER}/same`]) chmodSync(`${after}/${name}`, 0o755);
    const report = await on(after).changesRelativeTo(before, options);
    expect(report.before.toJSON()).toEqual(before.digest(options).toJSON());
    expect(report.after.toJSON()).toEqual(after.digest(options).toJSON());
    const differing = Object.keys(older).filter((path) => older[path] !== newer[path]);
    expect(keys(report.changed)).toEqual(expect.arrayContaining(differing));
    const { copied } = await on(before).mirrorFrom(after, { ...options, dryRun: true });
    expect(keys(copied).sort()).toEqual([...differing, 'a', 'z/z', 'kind', 'mode', `${2 * BUFFER}/same`].sort());
  });
});

test('a file that cannot be read is an error of its own side alone', () => {
  const root = scratch({ 'old/a': 'a', 'old/b': 'b', 'new/a': 'a', 'new/b': 'b' });
  const seen = asOrdinaryUser(root, ({ Path }) => {
    for (const name of ['old/a', 'new/b']) Path.of(name).chmod(0);
    const { before, after } = Path.of('new').changesRelativeTo('old', { onError: 'collect' });
    return [before, after].map(({ files, errors }) => [...files.keys(), ...errors.keys()]);
  });
  expect(seen).toEqual([
    ['b', 'a'],
    ['a', 'b'],
  ]);
});
