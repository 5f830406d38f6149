// What `Get-FileHash` gives. No Windows name holds a line break.
import { splitRows } from '../../content/formats/csv-rows.js';
import type { Form, Line, List } from './form.js';

const REMEDY = 'make the list again with Export-Csv';

/** The first two names of a header, with the delimiter between them. */
const CSV_HEADER = /^"?(?:Algorithm|Hash|Path) *"?([,;\t]) *"? *(?:Algorithm|Hash|Path)\b/i;

function cellsOf(list: List, line: Line, delimiter: string): string[] {
  const [row] = splitRows(line.text.trim(), { delimiter, quotes: true });
  if (row?.fault !== undefined) list.refuse(line, `has a fault: ${row.fault}`);
  return row?.cells ?? [];
}

/** By way of `Export-Csv`. */
export const powershellCsv: Form = {
  title: "PowerShell's Get-FileHash",
  joins: true,
  open(list) {
    let header: { delimiter: string; columns: string[] } | undefined;
    return {
      read(line) {
        if (!header) {
          const delimiter = CSV_HEADER.exec(line.text)?.[1];
          if (delimiter === undefined) return /^"?sep=/.test(line.text);
          header = { delimiter, columns: cellsOf(list, line, delimiter).map((name) => name.trim().toLowerCase()) };
          return true;
        }
        const { delimiter, columns } = header;
        const cells = cellsOf(list, line, delimiter);
        if (cells.every((cell) => cell.trim() === '')) return true;
        const [algorithm, hex, name] = ['algorithm', 'hash', 'path'].map((column) => cells[columns.indexOf(column)]);
        if (!hex || !name || cells.length !== columns.length) return list.refuse(line, 'does not fit the header');
        if (name.includes('"') && !line.text.includes('""')) list.refuse(line, 'has a quote inside a cell');
        list.add(line, { name, hex: hex.trim(), algorithm: algorithm?.trim() });
        return true;
      },
    };
  },
};

/** PowerShell puts three dots or an ellipsis at the end of a cell from which it has cut something. */
function isCutShort(cell: string): boolean {
  return /^(?:\.{3}|\u2026)(?![\\/])|(?:\.{3}|\u2026)$/.test(cell);
}

/** As it is printed: a heading, a line of dashes, and columns. */
export const powershellTable: Form = {
  title: powershellCsv.title,
  joins: true,
  open(list) {
    let heading: string | undefined;
    return {
      read(line) {
        const text = line.text.trimEnd();
        if (/^(?:Algorithm +)?Hash(?: +Path)?$/.test(text)) {
          heading = text;
          return true;
        }
        if (heading === undefined) return false;
        if (/^[- ]+$/.test(text)) return true;
        const pattern = heading.startsWith('Hash')
          ? /^(?<hex>\S+)(?: +(?<name>.+))?$/
          : /^(?<algorithm>\S+) +(?<hex>\S+)(?: +(?<name>.+))?$/;
        const { algorithm, hex, name } = pattern.exec(text)?.groups ?? {};
        if (hex === undefined || /\s[\da-f]{32,}\s/i.test(name ?? '')) {
          return list.refuse(line, `does not fit PowerShell's table; ${REMEDY}`);
        }
        if (isCutShort(hex) || isCutShort(name ?? '')) {
          list.refuse(line, `was cut short by PowerShell to fit its window; ${REMEDY}`);
        }
        list.add(line, { name: name ?? list.subjectFor(line), hex, algorithm, isLoose: true });
        return true;
      },
    };
  },
};

/** By way of `Format-List`: a line for each field. */
export const powershellList: Form = {
  title: powershellCsv.title,
  joins: true,
  open(list) {
    let entry: { start: Line; algorithm: string; hex?: string } | undefined;
    const valueIn = (line: Line, field: RegExp): string =>
      field.exec(line.text.trimEnd())?.[1] ??
      list.refuse(line, `does not fit PowerShell's list, or was wrapped; ${REMEDY}`);
    return {
      read(line) {
        if (!entry) {
          const algorithm = /^Algorithm +: (\S+)$/.exec(line.text.trimEnd())?.[1];
          if (algorithm === undefined) return false;
          entry = { start: line, algorithm };
        } else if (entry.hex === undefined) {
          entry.hex = valueIn(line, /^Hash +: (\w+)$/);
        } else {
          list.add(line, { name: valueIn(line, /^Path +: ([^:\s].*)$/), hex: entry.hex, algorithm: entry.algorithm });
          entry = undefined;
        }
        return true;
      },
      end() {
        if (entry) list.refuse(entry.start, 'is not followed by lines with Hash and Path');
      },
    };
  },
};
