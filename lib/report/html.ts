import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { xmlText } from '../catalogue/xml/text.ts';
import { entriesOf, type ReportData } from './report-data.ts';

/** The characters of attachments that one page holds. The rest are named, and have their files. */
const ATTACHMENT_BUDGET = 50 * 1024 * 1024;

/** A browser inflates longer data faster than it parses it as part of a page. */
const LONGEST_PLAIN = 1024 * 1024;

/** The build puts the page's script and styles beside this module. */
const built = (name: string) => readFileSync(new URL(name, import.meta.url), 'utf8');

const hashOf = (text: string) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

function dataOf(report: ReportData): string {
  // The attachments of failed tests are embedded first.
  const entries = entriesOf(report, ({ attachments }) => attachments).map(({ entry }) => entry);
  entries.sort((one, other) => Number(!one.failures) - Number(!other.failures));
  let room = ATTACHMENT_BUDGET;
  const tooMuch = new Set<unknown>();
  for (const attachment of entries.flatMap((entry) => entry.attachments!)) {
    if (attachment.content.length > room) tooMuch.add(attachment);
    else room -= attachment.content.length;
  }
  const note = {
    mediaType: 'text/plain',
    encoding: undefined,
    content: 'There is no room for it here. It is in corejet-attachments, beside this page.',
  };
  const replacer = (_: string, value: object) => (tooMuch.has(value) ? { ...value, ...note } : value);
  return JSON.stringify(report, tooMuch.size > 0 ? replacer : undefined);
}

/** Without "<", nothing in the data can end its element. */
function dataElement(json: string): string {
  const [type, text] =
    json.length > LONGEST_PLAIN
      ? ['gzip', gzipSync(json, { level: 1 }).toString('base64')]
      : ['json', json.replaceAll('<', '\\u003c')];
  return `<script type="application/${type}" id="report-data">${text}</script>`;
}

/** The report as one file that loads no other file. */
export function htmlOf(report: ReportData): string {
  const [script, style] = [built('page.js'), built('page.css')];
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; img-src data:; base-uri 'none'; form-action 'none'`;
  const { completePoints, points } = report.summary;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>${xmlText(report.project || 'Requirements')}: ${completePoints} of ${points} points done</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript><p>${completePoints} of ${points} story points are complete. The rest of this report needs its script. If a server blocks that, save the file and open it.</p></noscript>
${dataElement(dataOf(report))}
<script>${script}</script>
</body>
</html>
`;
}
