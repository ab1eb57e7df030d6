/** A code block as scenario text. After a step it is that step's doc string, unless it holds scenarios itself. */
export function codeBlock(code: string): string {
  const holdsScenarios = /^(#\s*language\s*:|(scenario|feature)\b[^\n:]{0,20}:)/i.test(code.trimStart());
  const fence = '```';
  return holdsScenarios ? `\n${code}\n` : `${fence}\n${code.replaceAll(fence, '\\`\\`\\`')}\n${fence}`;
}
