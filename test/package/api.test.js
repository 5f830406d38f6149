// The public API as text. A line that leaves api-report.txt, or changes, may break a program; `npm run api` rewrites it.
import * as exported from 'pathsum';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { PACKAGE, pathsum } from '../support/programs.js';

const { NoTruncation, InTypeAlias, UseAliasDefinedOutsideCurrentScope } = ts.TypeFormatFlags;

function declarations() {
  const entry = `${PACKAGE}dist/index.d.ts`;
  const program = ts.createProgram([entry], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
  });
  const checker = program.getTypeChecker();
  // The members of a union print in the order in which the checker first met them.
  for (const word of ['file', 'directory', 'symlink', 'hash', 'delete', 'copy']) checker.getStringLiteralType(word);
  const text = (type, flags = 0) =>
    checker.typeToString(type, undefined, NoTruncation | UseAliasDefinedOutsideCurrentScope | flags);
  const members = (prefix, type) =>
    checker
      .getPropertiesOfType(type)
      .filter(({ name }) => /^[a-z]/i.test(name) && name !== 'prototype')
      .map(
        (member) =>
          `${prefix}${member.name}${member.flags & ts.SymbolFlags.Optional ? '?' : ''}: ${text(checker.getTypeOfSymbol(member))}`,
      );
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))).flatMap((alias) => {
    const [symbol, { name }] = [checker.getAliasedSymbol(alias), alias];
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (symbol.flags & ts.SymbolFlags.TypeAlias) return `${name} = ${text(type, InTypeAlias)}`;
    const statics = symbol.flags & ts.SymbolFlags.Class ? members(`${name}.`, checker.getTypeOfSymbol(symbol)) : [];
    return [...statics, ...members(`${name}#`, type)];
  });
}

function flags() {
  return ['digest', 'diff', 'verify', 'mirror'].flatMap((command) =>
    pathsum([command, '--help'])
      .stdout.match(/(?<=^ {2})-.*?(?= {2})/gm)
      .map((flag) => `pathsum ${command} ${flag}`),
  );
}

test('the public API is the one in the report', async () => {
  await expect(`${[...declarations(), ...flags()].sort().join('\n')}\n`).toMatchFileSnapshot('api-report.txt');
});

test('the classes print under their own names', () => {
  expect(Object.values(exported).map(({ name }) => name)).toEqual(Object.keys(exported));
});
