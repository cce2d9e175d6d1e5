const KEYS = [
  ["Refer to a cell", "Click it while you type a formula. F4 adds the $ signs"],
  ["Refer to a column", "Click its first cell while you type, then Ctrl+Shift+Down"],
  ["Fill a column", "Press Fill down, or double-click the small square at the cell's corner"],
  ["Fill a block", "Fill its first column, then Ctrl+Shift+Right and Ctrl+R"],
  ["Run Solver", "Press Fit. It varies the ticked inputs, and Undo takes it back"],
  ["Light the lamps again", "Reset inputs. That undoes a fit too, so fit last"],
  ["Leave or enter the grid", "F6"],
];

export function Help({ licences }: { licences: string }) {
  return (
    <>
      <h3>Handing in</h3>
      <p>
        Press <b>Download</b>, and hand in the .xlsx file. This page itself holds none of your work: only this browser
        does. <b>Open</b> takes the file back, on any computer, even after Excel or LibreOffice. On a shared computer,
        finish with <b>Start again</b>.
      </p>
      <h3>Formulas</h3>
      <p>
        Blue cells are inputs, and yellow cells are yours. Type a formula in the top yellow cell of a column, and fill
        it down. In a rule, “new” means this row and “old” the row above.
      </p>
      <p>
        Refer to an input by its name, or by its address with $ signs. Never type its number: your sheet is also marked
        at other values. A column's heading is not a name that a formula knows: click its cell.
      </p>
      <h3>Lamps</h3>
      <p>
        A lamp turns green when its numbers are right, with the inputs as they were handed out. Columns that feed each
        other turn green together. Lamps only see numbers; marks are for formulas.
      </p>
      <h3>How to</h3>
      <dl>{KEYS.flatMap(([aim, way]) => [<dt key={aim}>{aim}</dt>, <dd key={way}>{way}</dd>])}</dl>
      <p>With a screen reader, download the workbook and use a spreadsheet program.</p>
      <details>
        <summary>The libraries in this page, and their licences</summary>
        <pre>{licences}</pre>
      </details>
    </>
  );
}
