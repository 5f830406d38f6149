// The changes between two trees, or between a tree and a stored digest of another.
import fs from 'node:fs';
import fc from 'fast-check';
import { digestChoices, oneOf, optionsFrom, treesIn } from '../draw.js';

export const count = 250;

const WAYS = {
  directories: (options, { Path, on }) => on(Path.of('new')).changesRelativeTo('old', options),
  digests(options, { Path, on }) {
    const older = Path.of('old').digest(options);
    return on(Path.of('new').digest(options)).changesRelativeTo(older);
  },
  manifest(options, { Path, on }) {
    fs.writeFileSync('old.json', JSON.stringify(Path.of('old').digest(options)));
    return on(Path.of('new')).verify('old.json');
  },
  checksums(options, { Path, on }) {
    fs.writeFileSync('SUMS', Path.of('old').digest(options).toChecksums());
    return on(Path.of('new')).verify('SUMS');
  },
};

export function calls(release) {
  return fc.record({
    way: oneOf(...Object.keys(WAYS)),
    options: optionsFrom(digestChoices(release), 7),
    async: fc.boolean(),
    tree: treesIn('old', 'new'),
  });
}

export async function perform({ way, options }, context) {
  const report = await WAYS[way](options, context);
  return { report, text: String(report), json: report.toJSON(), hasChanges: report.hasChanges() };
}
