// The command line: its status, its standard output and the trees that it leaves. Messages on stderr may change.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { oneOf, since312eeef, treesIn } from '../draw.js';

export const count = 25;

function flagsFrom(choices) {
  return fc.subarray(choices, { maxLength: 2 }).map((flags) => flags.join(' '));
}

export function calls(release) {
  const common = flagsFrom([
    ...[
      '--glob **/*.txt',
      '--exclude a',
      '--gitignore',
      '--no-dot',
      '--symlinks skip',
      '--empty-dirs',
      '--modes',
      '--algorithm sha1',
    ],
    ...since312eeef(release, ['--max-depth 2', '--no-case-sensitive', '--one-file-system', '--quiet']),
  ]);
  const mirror = flagsFrom([
    ...['--dry-run', '--no-delete', '--max-delete 1', '--backup-dir attic', '--allow-empty-source', '--json'],
    ...since312eeef(release, ['--prune-dirs', '--live', '--hard-links', '--owners']),
  ]);
  const output = oneOf('', '--json', '--checksums', '--scheme git', '--encode base64');
  const scripts = fc.oneof(
    fc.tuple(common, output).map(([flags, form]) => [`digest old ${flags} ${form}`]),
    fc.tuple(common, oneOf('', '--json')).map(([flags, form]) => [`diff old new ${flags} ${form}`]),
    fc
      .tuple(common, oneOf('old', 'new'))
      .map(([flags, path]) => [`digest old ${flags} --output old.json`, `verify ${path} old.json`]),
    fc.tuple(common, mirror).map(([flags, own]) => [`mirror new old ${flags} ${own}`]),
  );
  return fc.record({ commands: scripts, tree: treesIn('old', 'new') });
}

export function perform({ commands }, { build }) {
  return commands.map((command) => {
    const words = command.split(' ').filter((word) => word !== '');
    const { status, stdout } = spawnSync(process.execPath, [join(build, 'dist/cli/main.js'), ...words], {
      encoding: 'utf8',
    });
    return { status, stdout };
  });
}
