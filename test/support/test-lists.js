// Lists of tests that a run leaves out. For each file, such as `mirror/renames`, a list has parts of its tests' names.

export function isListed(task, list) {
  const file = task.file.name.replace(/^test\/|\.test\.js$/g, '');
  return list[file]?.some((part) => task.fullTestName.includes(part)) ?? false;
}
