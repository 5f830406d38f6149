// The command as people who know sha256sum call it, and as a terminal shows it.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { quoted } from '../bench/measure.js';
import { CLI, needs, pathsum, sh } from '../support/programs.js';
import { scratch, sha256 } from '../support/trees.js';

const TREE = { 'site/a': 'one', 'site/sub/b': 'two', 'dl/app.zip': 'zip', 'dl/back\\slash': '' };
const PATHSUM = `${quoted(process.execPath)} ${quoted(CLI)}`;
const shell = (cwd, script) =>
  sh(`pathsum() { ${PATHSUM} "$@"; }; exec 2>&1; set +e; ${script}; echo "status $?"`, cwd);

test.for(['dl/*', '--tag dl/*', '- site/a < dl/app.zip'])('digest %s prints what sha256sum does', (words) => {
  const root = scratch(TREE);
  expect(shell(root, `pathsum digest ${words}`)).toBe(shell(root, `sha256sum ${words}`));
});

test.for([
  ['(cd dl; sha256sum * > ../SUMS; mv ../SUMS .); pathsum verify dl/SUMS', 'OK: 2 checked\nstatus 0'],
  ['sha256sum site/a | pathsum verify . -', 'OK: 1 checked\nstatus 0'],
  ['echo nonsense here | pathsum verify . -', /'standard input': invalid manifest at line 1.*\nstatus 2/],
  [`pathsum verify dl/app.zip ${sha256('zip').toUpperCase()} -q`, 'status 0'],
  [`pathsum verify dl/app.zip sha256:${sha256('zap')}`, 'changed  app.zip\nstatus 1'],
  ['pathsum verify site $(pathsum digest site --algorithm md5 | cut -c-32)', 'OK: 2 checked\nstatus 0'],
  [`pathsum verify site ${sha256('other')}`, 'changed  site\nstatus 1'],
  [`echo '${sha256('zip')}  app.zip' > cafe0123; pathsum verify dl cafe0123`, 'OK: 1 checked\nstatus 0'],
  [
    'pathsum digest site > line; pathsum verify line && pathsum verify site line',
    'OK: 1 checked\nOK: 1 checked\nstatus 0',
  ],
  ['pathsum digest site > line; echo >> site/sub/b; pathsum verify line', /^changed {2}site\n.*status 1/s],
  ['cd site; pathsum digest . > line; pathsum verify --strict line', 'OK: 1 checked\nstatus 0'],
  [
    'cd site; pathsum digest . --checksums > SUMS; sha256sum --quiet -c SUMS && pathsum verify SUMS',
    'OK: 2 checked\nstatus 0',
  ],
  ['pathsum digest site dl/app.zip --checksums | sha256sum -c', 'site/a: OK\nsite/sub/b: OK\ndl/app.zip: OK\nstatus 0'],
  ['sha256sum site/a dl/app.zip > SUMS; rm site/a; pathsum verify SUMS --ignore-missing', 'OK: 1 checked\nstatus 0'],
  ['pathsum digest none site/a', /site\/a\n.*none.*\nstatus 2/],
  ['pathsum digest site --glob "*.js" >/dev/null', "pathsum: warning: nothing is selected in 'site'\nstatus 0"],
  ['printf "a\\r\\n" | pathsum digest - --newline lf', `${sha256('a\n')}  -\nstatus 0`],
  [
    'pathsum digest site --checksums --max-depth 1 --no-case-sensitive --glob "**/A" --one-file-system --gitignore-parents',
    `${sha256('one')}  a\nstatus 0`,
  ],
  [
    'mkdir -p www/old; pathsum mirror site www -q --prune-dirs --live --no-permissions --owners --hard-links; ls www',
    'a\nsub\nstatus 0',
  ],
  [
    `pathsum verify dl/app.zip sha512-${createHash('sha512').update('zip').digest('base64')}`,
    'OK: 1 checked\nstatus 0',
  ],
  ["pathsum verify site/a $(pathsum digest dl/app.zip --encode sri | cut -d' ' -f1)", 'changed  a\nstatus 1'],
  ["pathsum verify site $(pathsum digest site --encode sri | cut -d' ' -f1)", 'OK: 2 checked\nstatus 0'],
  ['pathsum digest site/a --encode sri --algorithm sha384 | pathsum verify . -', 'OK: 1 checked\nstatus 0'],
  ['pathsum digest site/a --encode sri --algorithm md5', /sri needs one of sha512.*\nstatus 2/],
  ['sha256sum < site/a > site/a.sha256; pathsum verify site/a.sha256', 'OK: 1 checked\nstatus 0'],
  ['pathsum diff site/a site/sub/b', /compares directories, manifests and checksum lists.*cmp.*'site.a'.*\nstatus 2/s],
  ['pathsum', /command is missing.*digest PATH.*diff OLD.*verify LIST.*mirror SOURCE.*\nstatus 2/s],
  ['pathsum 2>/dev/null', 'status 2'],
  ['pathsum verfiy', /did you mean verify\?.*\nstatus 2/],
  ['pathsum mirror a b --dryrun', /did you mean --dry-run\?.*\nstatus 2/],
  ['pathsum help verify', /^Usage: pathsum verify.*--ignore-missing.*status 0/s],
  ['pathsum diff site/sub site --color always', /^.\[32madded.\[0m/],
])('%s', ([script, expected]) => {
  const output = shell(scratch(TREE), script).trimEnd();
  expect(output).toEqual(typeof expected === 'string' ? expected : expect.stringMatching(expected));
});

test('a terminal gets colour, counts and "would copy", and a pipe none of them', (context) => {
  needs(context, 'script');
  const root = scratch(TREE);
  const shown = (words, variables = 'NO_COLOR=') =>
    sh(
      `TERM=xterm ${variables} script -qc ${quoted(`${PATHSUM} ${words}`)} /dev/null </dev/null || true`,
      root,
    ).replaceAll('\r', '');
  expect(shown('diff site/sub site')).toContain('\x1b[32madded\x1b[0m    a\n');
  expect(shown('diff site/sub site', 'NO_COLOR=1')).toBe(
    'added    a\nrenamed  b -> sub/b\n1 added, 1 renamed, 0 unchanged\n',
  );
  expect(shown('mirror site www -n --color never')).toContain('would copy    a\n');
  const piped = pathsum(['mirror', 'site', 'www', '-n'], { cwd: root });
  expect({ firstLine: piped.stdout.split('\n')[0], stderr: piped.stderr }).toEqual({
    firstLine: 'copied   a',
    stderr: '',
  });
});
