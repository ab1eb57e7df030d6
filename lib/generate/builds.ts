import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { createFilesMatcher, parseTsconfig, type TsConfigJsonResolved } from 'get-tsconfig';
import { portable } from '../base/paths.ts';

interface Tsconfig {
  readonly path: string;
  readonly config: TsConfigJsonResolved;
}

const BARE_TSC = /\btsc\b(?![^&|;]*\s(-p|--project|--noEmit)\b)/;

/** The project's tsconfigs, as far as a new file can change what they write, or make them fail. */
export class Builds {
  readonly #configs: readonly Tsconfig[];
  readonly #emitting: readonly Tsconfig[];
  readonly #unread: string[] = [];

  constructor(root: string, scripts: Readonly<Record<string, string>> = {}) {
    const commands = Object.values(scripts).join(';');
    const usual = join(root, 'tsconfig.json');
    const forBuild = join(root, 'tsconfig.build.json');
    const named = [...commands.matchAll(/\btsc\b(?![^&|;]*--noEmit)[^&|;]*\s([\w./-]+\.json)/g)];

    const run = named.map(([, path]) => resolve(root, path!));
    if (existsSync(forBuild)) run.push(forBuild);
    if (BARE_TSC.test(commands)) run.push(usual);

    // Beside a tsconfig.build.json, the usual one is for the editor, though it has the outDir.
    const emits = ({ path, config: { compilerOptions: options = {} } }: Tsconfig) => {
      if (options.noEmit) return false;
      return run.includes(path) || (options.outDir !== undefined && !(path === usual && existsSync(forBuild)));
    };

    this.#configs = this.#read([...run, usual]);
    this.#emitting = this.#configs.filter(emits);
  }

  /** Reads these, and those that they refer to. */
  #read(first: readonly string[]): Tsconfig[] {
    const paths = new Set(first);
    const configs: Tsconfig[] = [];
    for (const path of paths) {
      if (!existsSync(path)) continue;
      try {
        const config = parseTsconfig(path);
        configs.push({ path, config });
        for (const reference of config.references ?? []) {
          const target = resolve(dirname(path), reference.path);
          paths.add(target.endsWith('.json') ? target : join(target, 'tsconfig.json'));
        }
      } catch (error) {
        const advice = 'See that its build leaves out your story files.';
        this.#unread.push(`${portable(path)} cannot be read. ${advice} ${(error as Error).message}`);
      }
    }
    return configs;
  }

  /** Whether story files can go into a folder and disturb no build. */
  leaveOut(folder: string): boolean {
    return !this.#configs.some((tsconfig) => this.#problemWith(tsconfig, join(folder, 'new.story.ts')));
  }

  /** For each tsconfig that these story files disturb, the line that mends it. */
  advice(files: readonly string[]): string[] {
    const lines = this.#configs.flatMap((tsconfig) => {
      const { path, config } = tsconfig;
      const taken = files.filter((file) => this.#problemWith(tsconfig, file));
      if (taken.length === 0) return [];

      const patterns = taken.map((file) => exclusionOf(file, dirname(path)));
      const exclude = [...new Set([...(config.exclude ?? []), ...patterns])].map((pattern) => JSON.stringify(pattern));
      const cause = `${portable(path)} takes in your story files, ${this.#problemWith(tsconfig, taken[0]!)}.`;
      return `${cause} Set this at its top level: "exclude": [${exclude.join(', ')}]`;
    });
    return [...lines, ...this.#unread];
  }

  #problemWith(tsconfig: Tsconfig, file: string): string | undefined {
    if (!createFilesMatcher(tsconfig)(file)) return undefined;

    const rootDir = tsconfig.config.compilerOptions?.rootDir;
    const isOutside =
      rootDir !== undefined && portable(file, resolve(dirname(tsconfig.path), rootDir)).startsWith('../');
    if (isOutside) return 'which lie outside its "rootDir", so tsc fails';
    return this.#emitting.includes(tsconfig) ? 'so the build compiles them, which can move its output' : undefined;
  }
}

/** A folder of stories goes as a whole, with its layers. Any other may hold the app too. */
function exclusionOf(file: string, from: string): string {
  const folder = dirname(file);
  return basename(folder) === 'stories' && folder !== from ? portable(folder, from) : '**/*.story.*';
}
