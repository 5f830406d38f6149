import { spawnSync } from 'node:child_process';
import { MirrorError, Path } from 'pathsum';
import { describe, expect, test } from 'vitest';
import { failingAt } from '../support/faults.js';
import { asOrdinaryUser, scriptOf } from '../support/programs.js';
import { APIS, DIRECTORY, keys, link, manyFiles, plant, scratch, survey } from '../support/trees.js';

const FROM = { same: 's', edited: 'new', 'd/added': 'a', l: link('new'), 'was-file/f': 'f', 'was-directory': 'd' };
const TO = { same: 's', edited: 'old', gone: 'g', l: link('old'), 'was-file': 'F', 'was-directory/x': 'D' };
const DOOMED = ['gone', 'was-file', 'was-directory/x'];
const isTemporary = (path) => /\.pathsum-\w+\.tmp$/.test(path);

function expectOldOrNew(found, from, to) {
  for (const [path, content] of Object.entries(found)) {
    if (content !== DIRECTORY && !isTemporary(path)) expect([from[path], to[path]], path).toContainEqual(content);
  }
  for (const path of Object.keys(to)) if (path in from) expect(found, path).toHaveProperty([path]);
}

describe.for(APIS)('$name', ({ on }) => {
  test.for([
    ['ENOSPC', 'throw', false],
    ['EACCES', 'collect', false],
    ['EIO', 'throw', true],
  ])('%s at each call in turn, with onError: %s, backups: %s', async ([code, onError, careful]) => {
    const top = scratch();
    const failed = new Set();
    for (let nth = 1, calls = []; calls.length >= nth - 1; nth++) {
      const [from, to] = [plant(`${top}/${nth}/from`, FROM), plant(`${top}/${nth}/to`, TO)];
      const options = { onError, ...(careful && { fsync: true, backupDir: plant(`${top}/${nth}/old`, {}) }) };
      const faulty = Path.withFs(failingAt(nth, code, (calls = []))).of(to);
      const error = await Promise.resolve()
        .then(() => on(faulty).mirrorFrom(from, options))
        .then(
          () => undefined,
          (thrown) => thrown,
        );
      const found = survey(to);
      expectOldOrNew(found, FROM, TO);
      expect(Object.keys(found).filter(isTemporary)).toEqual([]);
      if (error instanceof MirrorError) {
        failed.add(calls[nth - 1]);
        expect([...error.errors.values()][0].code).toBe(code);
        for (const path of keys(error.result.copied)) expect(found[path]).toEqual(FROM[path]);
        expect(DOOMED.filter((path) => found[path] !== TO[path]).sort()).toEqual(keys(error.result.deleted));
        if (error.pending.some((path) => path in FROM)) expect(found.gone).toBe('g');
        // A swap's obstacle goes only when its replacement has been written.
        if (['read', 'write', 'fchmod'].includes(calls[nth - 1])) expect(error.result.deleted.size).toBe(0);
      } else if (error) {
        expect((error.cause ?? error).code).toBe(code);
        expect(found).toEqual(TO);
      } else {
        expect(found).toEqual(FROM);
      }
      Path.of(to).mirrorFrom(from, options);
      expect(survey(to)).toEqual(FROM);
      expect(survey(from)).toEqual(FROM);
      if (careful) {
        expect(Object.values(survey(options.backupDir))).toEqual(
          expect.arrayContaining(['old', 'g', 'F', 'D', link('old')]),
        );
      }
    }
    expect([...failed]).toEqual(
      expect.arrayContaining(['mkdir', 'open', 'write', 'close', 'rename', 'symlink', 'unlink', 'rmdir']),
    );
  });
});

describe('a process that is killed', () => {
  const mirror = ({ Path }, [from, to]) => void Path.of(to).mirrorFrom(from, { threads: 2 });

  function killAt(call, nth, from, to) {
    const [source, destination] = [scratch(from), scratch(to)];
    const before = `const real = fs.${call}; let left = ${nth};
      fs.${call} = (...all) => (--left === 0 && process.kill(process.pid, 'SIGKILL'), real(...all));`;
    expect(spawnSync(process.execPath, scriptOf(mirror, [source, destination], before)).signal).toBe('SIGKILL');
    const found = survey(destination);
    expectOldOrNew(found, from, to);
    const { deleted } = Path.of(destination).mirrorFrom(source, { dot: false });
    expect(survey(destination)).toEqual(from);
    expect(keys(deleted).filter(isTemporary)).toEqual([]);
    return found;
  }

  test.for([
    ['writeSync', 1],
    ['writeSync', 3],
    ['renameSync', 1],
    ['renameSync', 2],
    ['renameSync', 4],
    ['unlinkSync', 2],
    ['rmdirSync', 1],
  ])('at %s number %i leaves whole files, and the next run clears up', ([call, nth]) =>
    expect(Object.keys(killAt(call, nth, FROM, TO)).some(isTemporary)).toBe(true),
  );

  test('while workers copy has deleted nothing', () => {
    const old = Object.fromEntries(Object.keys(manyFiles()).map((path) => [path, 'old']));
    expect(killAt('renameSync', 20, manyFiles(), { ...old, gone: 'g' }).gone).toBe('g');
  });
});

test('an unreadable source stops the deletions, and a read-only file is replaced', () => {
  const root = scratch({
    'from/locked/f': 'x',
    'from/fixed': 'new',
    'from/secret': 'x',
    'to/fixed': 'old',
    'to/secret': 'old',
    'to/gone': '',
    'to/locked/f': 'old',
  });
  const steps = asOrdinaryUser(root, async ({ Path }, directory) => {
    const [from, to] = [Path.of(directory, 'from'), Path.of(directory, 'to')];
    const run = async (options) => {
      const code = await to.async.mirrorFrom(from, options).then(
        () => 'done',
        (error) => `${error.code} ${[...(error.errors?.keys() ?? [])]}`,
      );
      const [fixed, secret, locked] = ['fixed', 'secret', 'locked/f'].map((name) => to.join(name).read());
      return { code, fixed, secret, locked, hasSurplus: to.join('gone').exists() };
    };
    to.join('fixed').chmod(0o444);
    from.join('secret').chmod(0);
    from.join('locked').chmod(0);
    const throwing = await run();
    const collecting = await run({ onError: 'collect' });
    from.chmod('u+rX', { recursive: true });
    return { throwing, collecting, readable: await run() };
  });
  expect(steps).toEqual({
    throwing: { code: 'EACCES ', fixed: 'old', secret: 'old', locked: 'old', hasSurplus: true },
    collecting: {
      code: 'ERR_MIRROR_FAILED locked,secret',
      fixed: 'new',
      secret: 'old',
      locked: 'old',
      hasSurplus: true,
    },
    readable: { code: 'done', fixed: 'new', secret: 'x', locked: 'x', hasSurplus: false },
  });
});
