export { copyClass } from './copy-class.js';
export { addMethod, rebase, removeMethod } from './members.js';
export { type Methods, methodsFrom } from './methods-from.js';
export { patch, type PatchOptions } from './patch.js';
export type { Undo } from './undo.js';
export { upcast } from './upcast.js';
