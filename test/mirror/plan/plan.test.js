// The plan as a pure function, on the source: random pairs of trees, with all options drawn together.
import fc from 'fast-check';
import { memfs } from 'memfs';
import { expect, test } from 'vitest';
import { Cache } from '../../../src/digest/cache.ts';
import { requestOf, SELECTION_RULES } from '../../../src/digest/options.ts';
import { Path } from '../../../src/index.ts';
import { placeOf } from '../../../src/io/place.ts';
import { runSync } from '../../../src/io/task.ts';
import { MIRROR_RULES, mirrorSettingsOf } from '../../../src/mirror/options.ts';
import { planMirror } from '../../../src/mirror/plan/plan.ts';
import { surveyMirror } from '../../../src/mirror/survey/survey.ts';
import { runs } from '../../support/random.js';
import { cases, LEFTOVER, OPTION_VALUES } from './draw.js';
import { applyToModel, described, plantNodes, readModel } from './model.js';

const isAtOrBelow = (path, other) => `${path}/`.startsWith(`${other}/`);

function setUp({ from, to, isAlike, directoryOwner, options }) {
  const { fs } = memfs({ '/outside/a': 'outside' });
  plantNodes(fs, '/from', from, directoryOwner);
  if (to) {
    const hasRoom = (path) => !Object.keys(to).some((own) => isAtOrBelow(own, path) || isAtOrBelow(path, own));
    const alike = isAlike ? Object.entries(from).filter(([path]) => hasRoom(path)) : [];
    plantNodes(fs, '/to', { ...to, ...Object.fromEntries(alike) });
  }
  const Memory = Path.withFs(fs);
  return { fs, options, source: Memory.of('/from'), destination: Memory.of('/to') };
}

function surveyOf({ source, destination, options }) {
  const [from, to] = [source, destination].map((path) => ({ place: placeOf(path), scan: undefined }));
  const request = runSync(requestOf(options, to.place, from.place));
  const settings = mirrorSettingsOf(options, to.place.fs);
  return runSync(surveyMirror(from, to, { request, settings, cache: runSync(Cache.open(request.controls)) }));
}

/** Plans with the file system taken away, so that any I/O fails. */
function planOf(survey) {
  const { fs } = survey.destination.origin.root;
  const { backend } = fs;
  fs.backend = {};
  try {
    return runSync(planMirror(survey));
  } finally {
    fs.backend = backend;
  }
}

function outcomeOf(call) {
  try {
    return { value: call() };
  } catch (error) {
    if (error.code === undefined) throw error;
    return { error };
  }
}

/** The selected paths of a tree as `digest()` finds them, with the names as the tree spells them. */
function selectedIn(tree, { options, fs }, overrides) {
  if (!tree.exists()) return [];
  const chosen = Object.fromEntries(Object.entries(options).filter(([name]) => name in SELECTION_RULES));
  const { files } = tree.digest({ ...chosen, onError: 'collect', ...overrides });
  const spellings = [...readModel(fs, tree.path).keys()];
  const spell = (path) => spellings.find((spelling) => spelling.normalize(options.normalize) === path) ?? path;
  return [...files.keys()].map((path) => (options.normalize ? spell(path) : path));
}

function sourceReader({ fs, options }) {
  const model = readModel(fs, '/');
  return (spelling) => {
    const path = `/from/${spelling}`.replace(/\/$/, '');
    const isFollowed = options.symlinks === 'follow' && fs.existsSync(path);
    return model.get((isFollowed ? fs.realpathSync(path) : path).slice(1));
  };
}

/** Runs `check` on each drawn case that is not refused, and gives the types of the actions and refusals that it met. */
function forEachPlan(seed, check, usualRuns = 50) {
  const met = new Set();
  const property = fc.property(cases, (drawn) => {
    const setting = setUp(drawn);
    const { value: plan, error } = outcomeOf(() => planOf(surveyOf(setting)));
    if (error) met.add(error.code);
    if (error || plan.errors.size > 0) return;
    const actions = plan.phases.flatMap((phase) => phase.actions);
    for (const { type } of actions) met.add(type);
    const before = readModel(setting.fs, '/to');
    const after = new Map(before);
    const sourceAt = sourceReader(setting);
    applyToModel(plan, after, sourceAt, setting.options);
    check({ ...setting, plan, actions, before, after, sourceAt });
  });
  fc.assert(property, { seed, numRuns: runs(usualRuns) });
  return met;
}

test('every option of the mirror is drawn', () => {
  expect(Object.keys(OPTION_VALUES).sort()).toEqual(Object.keys(MIRROR_RULES).sort());
});

test("applied to a model, a plan gives the source's selection", () => {
  const met = forEachPlan(
    1,
    (setting) => {
      const { source, options, plan, after, sourceAt } = setting;
      const spelt = (path) => (options.normalize ? path.normalize('NFC') : path);
      const found = new Map([...after].map(([path, node]) => [spelt(path), node]));
      const isProtected = (path) => options.gitignore && [...plan.excluded, ...plan.kept].map(spelt).includes(path);
      const wanted = selectedIn(source, setting).filter((path) => !isProtected(path) && !sourceAt(path).directory);
      for (const path of wanted) {
        const { text, link, mode, owner } = sourceAt(path);
        expect(found.get(path), path).toMatchObject(link ? { link } : { text });
        if (!link && options.permissions !== false) expect(found.get(path).mode).toBe(mode);
        if (!link && options.owners) expect(found.get(path).owner).toBe(owner);
      }
      const files = options.hardLinks && !options.gitignore ? wanted.filter((path) => !sourceAt(path).link) : [];
      for (const path of files) {
        const namesOf = (nodeAt) => files.filter((other) => nodeAt(other) === nodeAt(path));
        expect(namesOf((name) => found.get(name))).toEqual(namesOf(sourceAt));
      }
    },
    200,
  );
  const actions = ['makeDirectory', 'copy', 'symlink', 'setAttributes', 'reuse', 'rename', 'hardLink', 'setOwner'];
  const others = ['takeDonor', 'stage', 'unlink', 'unlinkIfVanished', 'removeDirectory'];
  const refusals = ['ERR_MIRROR_BLOCKED', 'ERR_MAX_DELETE', 'ERR_EMPTY_SOURCE'];
  expect([...met]).toEqual(expect.arrayContaining([...actions, ...others, ...refusals]));
});

test('a plan deletes what the source lacks, unless it may not delete', () => {
  forEachPlan(2, (setting) => {
    const { fs, destination, options, plan, before, after } = setting;
    if (options.gitignore || options.symlinks || options.normalize) return;
    const surplus = selectedIn(destination, setting, { emptyDirs: false }).filter((path) => !path.endsWith(LEFTOVER));
    const inSource = readModel(fs, '/from');
    for (const path of surplus.filter((own) => !inSource.has(own))) {
      expect(after.get(path), path).toBe(options.delete === false ? before.get(path) : undefined);
      expect(plan.deleted.some((entry) => entry.path === path)).toBe(options.delete !== false);
    }
  });
});

test('no action lies outside the selection', () => {
  forEachPlan(3, (setting) => {
    const { source, destination, options, actions, before, after } = setting;
    const own = selectedIn(destination, setting, { symlinks: 'record' });
    for (const [path, node] of before) {
      if (!node.directory && !own.includes(path) && !path.endsWith(LEFTOVER)) expect(after.get(path), path).toBe(node);
    }
    const wanted = selectedIn(source, setting).map((path) => path.normalize('NFC'));
    const directories = selectedIn(source, setting, { emptyDirs: true }).map((path) => path.normalize('NFC'));
    for (const { type, path } of actions.filter((action) => 'isLate' in action || action.type === 'setOwner')) {
      if (path === '' || (path === 'new' && options.cache === '/from/new/cache')) continue;
      const selected = type === 'setOwner' ? directories : wanted;
      expect(selected.filter((other) => isAtOrBelow(other, path.normalize('NFC'))).length, path).toBeGreaterThan(0);
    }
  });
});

test('whatever deletes a listed entry is in a phase that passes the check', () => {
  forEachPlan(4, ({ plan }) => {
    const deletes = ({ type, entry }) => /^(unlink|removeDirectory|rename)/.test(type) && (entry || type !== 'unlink');
    const unchecked = plan.phases.filter(({ condition }) => condition !== 'mayDelete');
    expect(unchecked.flatMap(({ actions }) => actions.filter(deletes))).toEqual([]);
  });
});

test('the executor does what the model does, and a second plan is empty', () => {
  forEachPlan(5, (setting) => {
    const { fs, source, destination, options, after } = setting;
    const others = () => described(readModel(fs, '/outside'));
    const outside = others();
    source.mirrorTo(destination, options);
    const found = readModel(fs, '/to');
    const isOwn = (path) => !after.has(path) && /^(attic|new)(\/|$)/.test(path);
    expect(described(new Map([...found].filter(([path]) => !isOwn(path))))).toEqual(described(after));
    expect(others()).toEqual(outside);
    const second = planOf(surveyOf({ ...setting, options: { ...options, allowEmpty: true } }));
    expect(second.phases.flatMap(({ actions }) => actions)).toEqual([]);
  });
});

test('a dry run changes nothing, and reports or refuses what the real run does', () => {
  const property = fc.property(cases, (drawn) => {
    const { fs, source, destination, options } = setUp(drawn);
    const report = (dryRun) => {
      const { value, error } = outcomeOf(() => source.mirrorTo(destination, { ...options, dryRun }));
      return { result: (value ?? error.result)?.toJSON(), message: error?.message, pending: error?.pending };
    };
    const before = described(readModel(fs, '/'));
    const foretold = report(true);
    expect(described(readModel(fs, '/'))).toEqual(before);
    expect(report(false)).toEqual(foretold);
    if (!foretold.result) expect(described(readModel(fs, '/'))).toEqual(before);
  });
  fc.assert(property, { seed: 6, numRuns: runs(50) });
});
