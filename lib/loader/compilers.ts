// The two compilers that can emit decorator metadata. Each turns one file into an ES module.
import { createRequire } from 'node:module';
import type { CompilerOptions } from './tsconfigs.ts';

interface Compiled {
  readonly code: string;
  readonly map: string;
}

type Compiler = (source: string, options: CompilerOptions) => Compiled;

interface Swc {
  transformSync(source: string, options: object): Compiled;
}

interface TypeScript {
  transpileModule(source: string, options: object): { outputText: string; sourceMapText: string };
}

function definesFields({ useDefineForClassFields, target = 'esnext' }: CompilerOptions): boolean {
  return useDefineForClassFields ?? !/^es([356]|201\d|202[01])$/i.test(target);
}

const hasAutomaticJsx = ({ jsx }: CompilerOptions) => jsx === 'react-jsx' || jsx === 'react-jsxdev';

function withSwc(swc: Swc, file: string): Compiler {
  return (source, options) =>
    swc.transformSync(source, {
      filename: file,
      swcrc: false,
      sourceMaps: true,
      inputSourceMap: false,
      module: { type: 'es6' },
      jsc: {
        target: 'es2022',
        parser: { syntax: 'typescript', decorators: true, tsx: file.endsWith('x') },
        keepClassNames: true,
        experimental: { keepImportAttributes: true },
        transform: {
          legacyDecorator: true,
          decoratorMetadata: true,
          useDefineForClassFields: definesFields(options),
          verbatimModuleSyntax: options.verbatimModuleSyntax,
          react: hasAutomaticJsx(options)
            ? { runtime: 'automatic', importSource: options.jsxImportSource }
            : { pragma: options.jsxFactory, pragmaFrag: options.jsxFragmentFactory },
        },
      },
    });
}

function withTypeScript(typescript: TypeScript, file: string): Compiler {
  return (source, options) => {
    const { strict, strictNullChecks, verbatimModuleSyntax, jsxFactory, jsxFragmentFactory, jsxImportSource } = options;
    const keepsRequire = /^\s*(import\s+\w+\s*=\s*require\b|export\s*=)/m.test(source);
    const { outputText, sourceMapText } = typescript.transpileModule(source, {
      // By the name .cts it would emit CommonJS, which is tsx's job.
      fileName: file.replace(/\.[cm]ts$/, '.ts'),
      compilerOptions: {
        ...{ strict, strictNullChecks, verbatimModuleSyntax, jsxFactory, jsxFragmentFactory, jsxImportSource },
        target: 'es2022',
        module: keepsRequire ? 'preserve' : 'esnext',
        jsx: hasAutomaticJsx(options) ? 'react-jsx' : 'react',
        useDefineForClassFields: definesFields(options),
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        sourceMap: true,
      },
    });
    return { code: outputText.replace(/\/\/# sourceMappingURL=.*$/, ''), map: sourceMapText };
  };
}

function installed<Exports>(name: string, file: string): Exports | undefined {
  try {
    return createRequire(file)(name);
  } catch {
    return undefined;
  }
}

/** The versions of those that `compilerFor` chooses from, without loading them. */
export const compilerVersions = (file: string): (string | undefined)[] =>
  ['@swc/core', 'typescript'].map((name) => installed<{ version: string }>(`${name}/package.json`, file)?.version);

/** The compiler that is installed where the file is. */
export function compilerFor(file: string): Compiler | undefined {
  const swc = installed<Swc>('@swc/core', file);
  if (swc) return withSwc(swc, file);

  // TypeScript 7 is a native program, without this function.
  const typescript = installed<TypeScript>('typescript', file);
  return typeof typescript?.transpileModule === 'function' ? withTypeScript(typescript, file) : undefined;
}
