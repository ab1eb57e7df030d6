import type { ReportData } from '../report-data.ts';
import { since } from './changes.ts';
import { timing, trend } from './charts.ts';
import { bytesOf, make } from './element.ts';
import { list } from './list.ts';
import { map } from './map.ts';
import { scrollToSection } from './navigation.ts';
import { attention, overview } from './overview.ts';
import { panel } from './panel.ts';

async function read(): Promise<ReportData> {
  const { type, text } = document.getElementById('report-data') as HTMLScriptElement;
  if (type === 'application/json') return JSON.parse(text);
  return new Response(new Response(bytesOf(text)).body!.pipeThrough(new DecompressionStream('gzip'))).json();
}

function show(report: ReportData): void {
  const sections = [since, map, attention, trend, list, timing].flatMap((part) => part(report) ?? []);
  // Buttons, because the part of the address after # holds the reader's choices.
  const contents = sections.map(({ id, firstChild }) =>
    make('button', { type: 'button', click: () => scrollToSection(id) }, firstChild!.textContent!),
  );
  document.body.append(
    make(
      'header',
      {},
      make('h1', {}, report.project || 'Requirements'),
      make('nav', { 'aria-label': 'Sections' }, contents),
    ),
    make('main', {}, overview(report), sections),
    make(
      'footer',
      'muted',
      'Made by corejet. A story is complete when every scenario in the tracker has a passing test with the same steps.',
    ),
    panel(report),
  );
}

void read().then(show);
