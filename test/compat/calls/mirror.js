// Mirrors, with all options drawn together.
import fc from 'fast-check';
import { digestChoices, manyFilesIn, oneOf, optionsFrom, since312eeef, treesIn } from '../draw.js';

export const count = 350;

const WAYS = {
  mirrorTo: (options, { Path, on }) => on(Path.of('source')).mirrorTo('destination', options),
  mirrorFrom: (options, { Path, on }) => on(Path.of('destination')).mirrorFrom('source', options),
  toNew: (options, { Path, on }) => on(Path.of('source')).mirrorTo('new/destination', options),
  fromDigest: (options, { Path, on }) => on(Path.of('destination')).mirrorFrom(Path.of('source').digest(), options),
  withActions: (options, { Path, MirrorActions, on }) =>
    on(Path.of('source')).mirrorTo('destination', { ...options, actions: class extends MirrorActions {} }),
};

export const examples = [false, true].map((async) => ({
  async,
  way: 'mirrorTo',
  options: {},
  tree: { ...manyFilesIn('source', 'new'), 'destination/d0/f0': 'old', 'destination/surplus': 'old' },
}));

function mirrorChoices(release) {
  return {
    dryRun: [true],
    delete: [false],
    maxDelete: [0, 2, 100],
    allowEmptySource: [true],
    backupDir: ['attic', 'destination/attic'],
    fsync: [true],
    ...since312eeef(release, {
      pruneDirs: [true],
      live: [true],
      permissions: [false, true],
      owners: [true],
      hardLinks: [true],
    }),
  };
}

export function calls(release) {
  const options = fc.tuple(optionsFrom(digestChoices(release), 9), optionsFrom(mirrorChoices(release), 4));
  return fc.record({
    way: oneOf('mirrorTo', 'mirrorFrom', ...Object.keys(WAYS)),
    options: options.map(([digest, mirror]) => ({ ...digest, ...mirror })),
    async: fc.boolean(),
    tree: treesIn('source', 'destination'),
  });
}

export function perform({ way, options }, context) {
  return WAYS[way](options, context);
}
