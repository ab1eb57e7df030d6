export { reporter as default } from './runner/reporter.ts';
