// What `Get-FileHash` gives. No Windows name holds a line break.
import { splitRows } from '../../content/formats/csv-rows.js';
import type { Form, ListReader } from './form.js';

/** By way of `Export-Csv`. */
export const powershellCsv: Form = (heading, list) => {
  if (/^(?:"?sep=.*|[\s,;]*)$/.test(heading)) return true;
  const delimiter = /^"?(?:Algorithm|Hash|Path)"?([,;\t])"?(?:Algorithm|Hash|Path)\b/i.exec(heading)?.[1];
  if (!delimiter) return false;
  const cellsOf = (line: string): string[] => {
    const [row] = splitRows(line.trim(), { delimiter, quotes: true });
    return row?.fault === undefined ? (row?.cells ?? []) : list.refuse(`has a fault: ${row.fault}`);
  };
  const names = cellsOf(heading).map((name) => name.toLowerCase());
  list.announced = (line) => {
    const cells = cellsOf(line);
    if (cells.length === 0) return true;
    const [algorithm, hex, name] = ['algorithm', 'hash', 'path'].map((column) => cells[names.indexOf(column)]);
    if (!hex || !name || cells.length !== names.length) return list.refuse('does not fit the header');
    list.add(name, hex, algorithm);
    return true;
  };
  return true;
};

function whole(cell: string, list: ListReader): string {
  if (!/^(?:\.{3}|\u2026)(?![\\/])|(?:\.{3}|\u2026)$/.test(cell)) return cell;
  return list.refuse('was cut short by PowerShell to fit its window; make the list again with Export-Csv');
}

/** As it is printed: a heading, a line of dashes, and columns. */
export const powershellTable: Form = (heading, list) => {
  if (!/^(?:Algorithm +)?Hash(?: +Path)?\s*$/.test(heading)) return false;
  const pattern = heading.startsWith('Hash')
    ? /^(?<hex>\S+)(?: +(?<name>.+))?$/
    : /^(?<algorithm>\S+) +(?<hex>\S+)(?: +(?<name>.+))?$/;
  list.announced = (line) => {
    if (/^[- ]+$/.test(line) || line.trimEnd() === heading.trimEnd()) return true;
    const { algorithm, hex, name = list.subject } = pattern.exec(line.trimEnd())?.groups ?? {};
    if (hex === undefined || name === undefined) {
      return list.refuse(
        "does not fit PowerShell's table, or its path was cut off; make the list again with Export-Csv",
      );
    }
    list.add(whole(name, list), whole(hex, list), algorithm);
    return true;
  };
  return true;
};

/** By way of `Format-List`: a line for each field. */
export const powershellList: Form = (first, list) => {
  const algorithm = /^Algorithm +: (\S+)\s*$/.exec(first)?.[1];
  if (!algorithm) return false;
  let hex: string | undefined;
  list.unfinished = 'its last digest lacks a line with Hash or Path';
  list.announced = (line) => {
    const value = (hex ? /^Path +: (.+)$/ : /^Hash +: (\w+)$/).exec(line.trimEnd())?.[1];
    if (value === undefined) {
      return list.refuse("does not fit PowerShell's list, or was wrapped; make the list again with Export-Csv");
    }
    if (hex) {
      list.add(value, hex, algorithm);
      list.announced = list.unfinished = undefined;
    }
    hex = value;
    return true;
  };
  return true;
};
