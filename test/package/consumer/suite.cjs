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

module.exports = function smoke(pathsum) {
  const workers = { started: 0, failed: 0 };
  process.on('worker', (worker) => {
    workers.started++;
    worker.on('error', () => workers.failed++);
  });
  return pathsum.Path.withTempDir(async (top) => {
    paths(pathsum, top);
    await formats(top);
    console.log(JSON.stringify({ hex: await trees(pathsum, top), workers }));
  });
};
