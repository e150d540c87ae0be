import { proveExamples } from '../support/doc-examples.ts';

proveExamples(['README.md']);
