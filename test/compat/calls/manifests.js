// A manifest that a release has written, with patterns whose meaning has been corrected since, is verified by each build.
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { buildOf } from '../builds.js';
import { oneOf, treesIn } from '../draw.js';
import { ROLES, SEGMENTS, SEPARATOR, START, withWorkingDirectory } from './patterns.js';

export const count = 200;

export function calls(release) {
  const pattern = fc
    .tuple(fc.oneof(oneOf(''), START), SEGMENTS, SEPARATOR)
    .map(([start, segments, separator]) => start + segments.join(separator));
  const spelt = fc.tuple(oneOf(...Object.values(ROLES)), pattern).map(([role, text]) => role(text));
  const namingDirectories = oneOf({ glob: ['src', 'a.txt'] }, { glob: ['a', 'b', '*.txt'] });
  return fc.record({
    since: oneOf('312eeef'),
    writer: oneOf(release),
    options: fc.oneof({ arbitrary: spelt, weight: 5 }, namingDirectories),
    verified: oneOf('tree', 'other', 'other'),
    async: fc.boolean(),
    tree: treesIn('tree', 'other').map((entries) => ({ ...entries, alias: { link: 'tree' } })),
  });
}

export async function perform({ writer, options, verified }, { Path, on }) {
  const released = await import(pathToFileURL(join(buildOf(writer), 'dist/index.js')));
  const digest = released.Path.of('tree').digest(withWorkingDirectory(options));
  fs.writeFileSync('../manifest.json', JSON.stringify(digest));
  const report = await on(Path.of(verified)).verify('../manifest.json');
  return { text: String(report), unchanged: [...report.unchanged.keys()], excluded: report.excluded };
}
