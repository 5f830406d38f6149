import fc from 'fast-check';
import { Path } from 'pathsum';
import { expect, test } from 'vitest';
import { skipAhead } from '../support/clock.js';
import { needs, sh } from '../support/programs.js';
import { runs } from '../support/random.js';
import { fitting } from '../support/this-disk.js';
import { APIS, DIRECTORY, keys, link, plant, scratch, survey } from '../support/trees.js';

// Few names, so that the two trees often have different kinds of thing at one path.
const name = fc.constantFrom('a', 'b', 'A', 'x.log', '.dot', 'odd\udcff\n', '__proto__');
const content = fc.constantFrom('', 'one', 'two', DIRECTORY, link('a'), link('../outside'), link('../../outside/f'));
const tree = fc
  .array(fc.tuple(fc.array(name, { minLength: 1, maxLength: 3 }), content), { maxLength: 9, size: 'max' })
  .map((entries) => {
    const kept = new Map();
    for (const [segments, value] of entries) {
      const path = segments.join('/');
      if (!keys(kept).some((other) => `${other}/`.startsWith(`${path}/`) || path.startsWith(`${other}/`))) {
        kept.set(path, value);
      }
    }
    return fitting(Object.fromEntries(kept));
  });

/** Options, each with an independent statement of what it selects. */
const SELECTIONS = [
  [{}, () => true],
  [{ exclude: '*.log' }, (path) => !path.split('/').includes('x.log')],
  [{ dot: false }, (path) => !path.split('/').includes('.dot')],
  [{ glob: '**/a' }, (path) => path.split('/').at(-1) === 'a'],
  [{ filter: ['-^b'] }, (path) => !path.startsWith('b')],
];

const filesOf = (found, test) =>
  Object.fromEntries(Object.entries(found).filter(([path, value]) => value !== DIRECTORY && test(path)));

function setUp(top, from, to) {
  const root = plant(`${top}/${crypto.randomUUID()}`, { 'outside/f': 'safe' });
  return [root, plant(`${root}/from`, from), plant(`${root}/to`, to)];
}

test.for(APIS)(
  'on random trees, a mirror does what its dry run foretold and touches nothing else, $name',
  async ({ on }) => {
    const top = scratch();
    const outcomes = new Set();
    const holds = async (from, to, [selection, selects], emptyDirs) => {
      const [root, source, destination] = setUp(top, from, to);
      const run = async (dryRun) =>
        on(Path.of(destination)).mirrorFrom(source, { ...selection, emptyDirs, allowEmptySource: true, dryRun });
      const foretold = await run(true).catch((error) => error);
      expect(survey(destination)).toEqual(to);
      const result = await run(false).catch((error) => error);
      outcomes.add(result.code);
      if (result instanceof Error) {
        expect(result.code).toBe('ERR_MIRROR_BLOCKED');
        expect(foretold.message).toEqual(result.message);
        expect(survey(destination)).toEqual(to);
        expect(selection).not.toEqual({});
        return;
      }
      expect(result.toJSON()).toEqual(foretold.toJSON());
      const after = survey(destination);
      expect(filesOf(after, selects)).toEqual(filesOf(from, selects));
      expect(filesOf(after, (path) => !selects(path))).toEqual(filesOf(to, (path) => !selects(path)));
      expect(survey(source)).toEqual(from);
      expect(survey(`${root}/outside`)).toEqual({ f: 'safe' });
      const again = await run(false);
      expect(keys(again.copied)).toEqual([]);
      expect(keys(again.deleted)).toEqual([]);
      expect(survey(destination)).toEqual(after);
    };
    await fc.assert(fc.asyncProperty(tree, tree, fc.constantFrom(...SELECTIONS), fc.boolean(), holds), {
      seed: 11,
      numRuns: runs(250),
    });
    // A refusal is rare, so a short run may meet none.
    if (runs(250) >= 250) expect(outcomes).toEqual(new Set([undefined, 'ERR_MIRROR_BLOCKED']));
  },
);

const FIRST_OPTIONS = fc.record(
  {
    ...Object.fromEntries(
      ['emptyDirs', 'modes', 'live', 'hardLinks', 'owners', 'permissions', 'delete', 'pruneDirs'].map((flag) => [
        flag,
        fc.boolean(),
      ]),
    ),
    algorithm: fc.constantFrom('md5', 'crc32', 'sha512'),
    backupDir: fc.constant('attic'),
    cache: fc.constant('cache'),
  },
  { requiredKeys: [] },
);

test.for(APIS)(
  'a first mirror of old files reports what its dry run foretold, under any options, $name',
  async ({ on }) => {
    const top = scratch();
    skipAhead(60_000);
    const holds = async (from, [selection, selects], drawn, isMissing) => {
      const [root, source, empty] = setUp(top, from, {});
      const destination = isMissing ? `${empty}/new` : empty;
      const options = { ...selection, ...drawn };
      for (const name of ['backupDir', 'cache']) options[name] &&= `${root}/${options[name]}`;
      const foretold = await on(Path.of(source)).mirrorTo(destination, { ...options, dryRun: true });
      const result = await on(Path.of(source)).mirrorTo(destination, options);
      expect(result.toJSON()).toEqual(foretold.toJSON());
      expect(filesOf(survey(destination), () => true)).toEqual(filesOf(from, selects));
    };
    await fc.assert(fc.asyncProperty(tree, fc.constantFrom(...SELECTIONS), FIRST_OPTIONS, fc.boolean(), holds), {
      seed: 13,
      numRuns: runs(150),
    });
  },
);

test('with emptyDirs, the outcome is that of rsync -ac --delete', (context) => {
  needs(context, 'rsync');
  const top = scratch();
  const agrees = (from, to) => {
    const [root, source, destination] = setUp(top, from, to);
    plant(`${root}/theirs`, to);
    sh('find from -type f -name a -exec chmod 700 {} +; rsync -ac --delete from/ theirs/', root);
    Path.of(destination).mirrorFrom(source, { emptyDirs: true, allowEmptySource: true });
    const modes = (directory) => sh("find . -type f -printf '%m %p\\0' | sort -z", directory);
    expect(survey(destination)).toEqual(survey(`${root}/theirs`));
    expect(modes(destination)).toEqual(modes(`${root}/theirs`));
  };
  fc.assert(fc.property(tree, tree, agrees), { seed: 12, numRuns: runs(40) });
});
