export { copyClass } from '../patch/copy-class.js';
export { addMethod, rebase, removeMethod } from '../patch/members.js';
export { type Methods, methodsFrom } from '../patch/methods-from.js';
export { patch, type PatchOptions } from '../patch/patch.js';
export type { Undo } from '../patch/undo.js';
export { upcast } from '../patch/upcast.js';
