// What must work wherever Node code runs. It prints the digest of its tree, and how many workers were started.
const assert = process.getBuiltinModule('node:assert/strict');

const keys = (map) => [...map.keys()];

function paths({ Path }, top) {
  assert.equal(Path.of('a', 'b.md').withExt('html').toPosix(), 'a/b.html');
  assert.equal(Path.win32.of('C:/a/b').relativeTo('c:\\A').path, 'b');
  top.join('notes/a.txt').write('one\n', { parents: true, atomic: true }).appendLine('two').copyTo(top.join('b.txt'));
  assert.deepEqual(
    [...top.join('notes').opendir()].map(({ basename }) => basename),
    ['a.txt'],
  );
  assert.deepEqual(top.join('b.txt').readLines(), ['one', 'two']);
  assert.deepEqual(
    top.glob('**/*.txt').map((file) => file.relativeTo(top).toPosix()),
    ['b.txt', 'notes/a.txt'],
  );
}

async function formats(top) {
  const value = { name: 'café', ports: [80, 443] };
  assert.deepEqual(top.join('a.yml').writeYaml(value).load(), value);
  assert.deepEqual(await top.join('a.json.gz').writeJson(value).async.load(), value);
  assert.deepEqual(top.join('a.csv').write('id;name\r\n007;Bond\r\n').load(), [{ id: '007', name: 'Bond' }]);
  assert.deepEqual(top.join('a.xml').write('<a>&eacute;</a>').load(), { a: 'é' });
  assert.equal(
    top
      .join('a.jsonc')
      .write('[1] // c')
      .rewriteJson(() => [2])
      .read(),
    '[2] // c',
  );
  assert.equal(top.join('a.txt').write(Buffer.of(0x80)).read({ encoding: 'windows-1252' }), '€');
  assert.equal(top.join('a.txt').mimeType(), 'text/plain');
}

async function trees({ DirectoryDigest }, top) {
  const [source, copy] = [top.join('source'), top.join('copy')];
  for (let index = 0; index < 1500; index++) {
    source.join(`d${index % 13}/f${index}`).write(`file ${index}\n`, { parents: true });
  }
  source.join('é 😀.bin').write(Buffer.alloc(3_000_000, 'abc'));

  const digest = source.digest({ threads: 2 });
  assert.equal(source.digest({ threads: 1 }).hex, digest.hex);
  assert.equal((await source.async.digest({ threads: 2 })).hex, digest.hex);
  for (const round of ['cold', 'warm']) {
    assert.equal(source.digest({ cache: top.join('cache') }).hex, digest.hex, round);
  }
  assert.equal(source.digest({ exclude: 'd*' }).files.size, 1);
  assert.equal(DirectoryDigest.parse(JSON.stringify(digest)).hex, digest.hex);
  assert.equal(copy.mirrorFrom(source, { threads: 2 }).copied.size, 1501);

  assert.deepEqual(copy.join('d0/f0').mode(), source.join('d0/f0').mode());
  assert.ok(Math.abs(copy.join('d0/f0').mtime() - source.join('d0/f0').mtime()) <= 1);

  const list = top.join('SHA256SUMS').write(digest.toChecksums());
  source.join('d0/f0').write('edited');
  source.join('d1/f1').moveTo(source.join('moved'));
  const report = source.changesRelativeTo(copy);
  assert.deepEqual([keys(report.changed), report.renamed], [['d0/f0'], [{ from: 'd1/f1', to: 'moved' }]]);
  assert.equal(copy.verify(list).hasChanges(), false);
  assert.deepEqual(keys(source.verify(list).changed), ['d0/f0']);

  const { copied, deleted } = await copy.async.mirrorFrom(source, {
    fsync: !process.permission,
    backupDir: top.join('old'),
  });
  assert.deepEqual([keys(copied), keys(deleted)], [['d0/f0', 'moved'], ['d1/f1']]);
  assert.deepEqual([copy.join('d0/f0').read(), top.join('old/d0/f0').read()], ['edited', 'file 0\n']);
  assert.throws(() => source.join('d2').mirrorTo(source), { code: 'ERR_PATHS_OVERLAP' });
  return digest.hex;
}

function steps(top) {
  const files = { 'lock.json': '{}\n', 'app/src/é.js': 'NAME', 'app/src/deep/.env': '', 'app/src/a.log': '' };
  assert.deepEqual(top.writeTree(files).readTree(), files);
  const app = top.join('app');
  // The shell script of the specification gives this key.
  const key = 'de36baafb0bf417e81ea8bfc7e696b61c888487a94a29bde7699b80f0fb9fef9';
  assert.equal(app.cacheKey(['src', '../lock.json', '!**/*.log'], { extra: 1 }), key);
  assert.equal(app.cacheKey([app.join('src'), top.join('lock.json')], { exclude: '*.log', extra: 1 }), key);

  const step = { inputs: 'src', outputs: 'dist', stamp: app.join('.cache/stamp') };
  const changes = { rename: (path) => `lib/${path}`, transform: (path, file) => file.read().toLowerCase() };
  const run = () => app.runIfChanged(step, () => app.join('src').copyTo(app.join('dist').remove(), changes));
  assert.deepEqual([run(), run()], [true, false]);
  app.removeMatching(['dist', '!**/*.js']);
  assert.deepEqual(app.join('dist').readTree(), { 'lib/é.js': 'name' });
  assert.deepEqual([run(), run()], [true, false]);
}

module.exports = function smoke(pathsum) {
  const workers = { started: 0, failed: 0 };
  process.on('worker', (worker) => {
    workers.started++;
    worker.on('error', () => workers.failed++);
  });
  return pathsum.Path.withTempDir(async (top) => {
    paths(pathsum, top);
    await formats(top);
    steps(top.join('steps'));
    console.log(JSON.stringify({ hex: await trees(pathsum, top), workers }));
  });
};
