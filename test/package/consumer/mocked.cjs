// What must hold while `node:fs` is memfs. `disk` is the machine's own.
const disk = process.getBuiltinModule('node:fs');

module.exports = async function check({ Path }, volume, expect) {
  const top = disk.mkdtempSync(`${process.getBuiltinModule('node:os').tmpdir()}/pathsum-mock-`);
  const threads = process.getBuiltinModule('node:worker_threads');
  const before = new threads.Worker('', { eval: true }).threadId;
  try {
    disk.writeFileSync(`${top}/real`, 'real');
    volume.fromJSON(Object.fromEntries(Array.from({ length: 1500 }, (_, index) => [`${top}/in/${index}`, `${index}`])));
    const root = Path.of(top);
    expect([root.join('real').exists(), root.join('in').digest().files.size]).toEqual([false, 1500]);
    expect((await root.join('in').async.mirrorTo(root.join('out'))).copied.size).toBe(1500);
    await root.join('in').async.copyTo(root.join('copy'));
    expect(root.join('a.json.gz').writeJson([1]).load()).toEqual([1]);
    expect((await root.async.glob('*/7')).length).toBe(3);
    root.join('out').remove();
    await root.async.emptyDir();
    const workers = new threads.Worker('', { eval: true }).threadId - before - 1;
    expect([volume.readdirSync(top), disk.readdirSync(top), workers]).toEqual([[], ['real'], 0]);
  } finally {
    disk.rmSync(top, { recursive: true });
  }
};
