// What a mirror reports.
import { describe, expect, test } from 'vitest';
import { folding } from '../support/faults.js';
import { pathsum } from '../support/programs.js';
import { APIS, keys } from '../support/trees.js';
import { Path } from 'pathsum';
import { twoTrees } from './moments.js';

describe.for(APIS)('$name', ({ on }) => {
  test('with emptyDirs and the cache in a new directory of the source, a second run changes nothing', async () => {
    const { source, from, to } = twoTrees({ a: '' }, {});
    const options = { emptyDirs: true, cache: `${from}/.cache/pathsum/digests` };
    await on(source).mirrorTo(to, options);
    const { copied, deleted } = await on(source).mirrorTo(to, options);
    expect({ copied: keys(copied), deleted: keys(deleted) }).toEqual({ copied: [], deleted: [] });
  });

  test('a dry run foretells a rename by case on a disk that ignores it', async () => {
    const { from, to, look } = twoTrees(
      { 'Docs/Readme': 'text', Other: 'other' },
      { 'docs/readme': 'text', other: 'other' },
    );
    const source = Path.withFs(folding(to)).of(from);
    const foretold = await on(source).mirrorTo(to, { dryRun: true });
    expect((await on(source).mirrorTo(to)).toJSON()).toEqual(foretold.toJSON());
    expect(look()).toEqual({ 'Docs/Readme': 'text', Other: 'other' });
  });
});

test.for([{ flags: [] }, { flags: ['--dry-run'] }])(
  'as text, a result is what the command prints with $flags',
  ({ flags }) => {
    const setUp = () => twoTrees({ new: 'new', same: '' }, { old: 'old', same: '' });
    const [ours, theirs] = [setUp(), setUp()];
    const result = ours.source.mirrorTo(ours.to, { dryRun: flags.length > 0 });
    expect(`${result}\n`).toBe(pathsum(['mirror', ...flags, theirs.from, theirs.to]).stdout);
    expect(String(result)).toContain('copied   new\ndeleted  old\n1 copied, 1 deleted, 1 unchanged');
  },
);
