// Files that Node loads by itself, and which therefore come from the build even when this runs from lib/.
const DIST = import.meta.url.replace(/^(.*\/)(?:dist|lib)\/.*$/, '$1dist/');

export const builtUrl = (name: string): string => DIST + name;

/** What `node --import` takes to load TypeScript as corejet does. */
export const REGISTER_URL: string = `${DIST}register.js`;

export const HOOKS_URL: string = `${DIST}loader-hooks.js`;

/** Stands in for a module that has only types. */
export const EMPTY_URL: string = `${DIST}empty.cjs`;

/** What a resolve hook gives for that module. */
export const EMPTY = { url: EMPTY_URL, format: 'commonjs', shortCircuit: true } as const;
