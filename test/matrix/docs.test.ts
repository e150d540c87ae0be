import { proveExamples } from '../support/doc-examples.ts';
import { pages } from '../support/pages.ts';

proveExamples(pages.filter((page) => page !== 'README.md'));
