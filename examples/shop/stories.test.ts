import { discover } from 'corejet';

discover('./stories/*.story.ts');
