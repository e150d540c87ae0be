import type { Colorize } from '../print/colorize.js';
import { displayPath } from '../print/paths.js';
import { escapeControls, escapeLine } from '../print/text.js';
import type { TextFrame } from '../stack/parse-frame.js';
import { excerpt } from './excerpt.js';
import type { Resolution } from './resolution.js';
import type { FramePlace, Trace } from './trace.js';

export type ResolvedFrame = Resolution & { readonly generated: TextFrame };

export interface View {
  /** Source lines before and after a frame's own. */
  readonly context: number;
  /** Show the frames of the runtime and of libraries too. */
  readonly all: boolean;
  readonly width: number;
  readonly paint: Colorize;
}

const INDENT = '  ';

export function renderTrace(
  { message, frames, cause, errors = [] }: Trace<ResolvedFrame>,
  view: View,
  title = '',
): string[] {
  const { paint } = view;
  const inner = { ...view, width: view.width - INDENT.length };
  const heading = escapeControls(message ?? '(no message)')
    .split('\n')
    .map((line) => paint('name', paint('failure', line)));
  const body = [
    ...frameLines(frames, inner),
    ...errors.flatMap((member, index) =>
      renderTrace(member, inner, `error ${index + 1} of ${errors.length}: `),
    ),
    ...(cause ? renderTrace(cause, inner, 'caused by: ') : []),
  ];
  return [
    (title && paint('warning', title)) + heading[0]!,
    ...heading.slice(1),
    ...body.map((line) => INDENT + line),
  ];
}

function frameLines(frames: readonly ResolvedFrame[], view: View): string[] {
  // A trace with no frame of the application would fold into nothing.
  const folds = !view.all && frames.some(({ foreign }) => !foreign);
  const said = new Set<unknown>();
  const lines: string[] = [];
  for (let index = 0; index < frames.length;) {
    const start = index++;
    if (folds && frames[start]!.foreign) {
      while (frames[index]?.foreign) index++;
      lines.push(view.paint('faint', foldLine(frames.slice(start, index))));
    } else lines.push(...oneFrame(frames[start]!, view, said));
  }
  return lines;
}

function foldLine(frames: readonly ResolvedFrame[]): string {
  const kinds = [...new Set(frames.map(({ foreign }) => foreign))].join(' and ');
  const isOne = frames.length === 1;
  return `… ${frames.length} ${kinds} ${isOne ? 'frame' : 'frames'} (--all shows ${isOne ? 'it' : 'them'})`;
}

/** `said` holds the notes and excerpts of this trace so far, since a recursion would repeat them. */
function oneFrame(
  frame: ResolvedFrame,
  { context, width, paint }: View,
  said: Set<unknown>,
): string[] {
  const { generated, original, source, foreign, reason, warning } = frame;
  const isNew = (key: string): boolean => !said.has(key) && Boolean(said.add(key));
  const name = escapeLine(
    (original ? (original.function ?? '<unknown>') : generated.function) ?? '<anonymous>',
  );
  const place = placeText(original ?? generated);
  const lines = [
    `${paint('faint', 'at')} ${paint('name', name)}${place && ` (${paint('place', place)})`}`,
  ];
  const notes = [
    foreign === 'runtime' ? undefined : reason && `${original ? 'note' : 'not mapped'}: ${reason}`,
    warning && `warning: ${warning}`,
  ];
  for (const note of notes) {
    if (!note || !isNew(`${generated.file} ${note}`)) continue;
    lines.push(
      ...wrapped(escapeLine(note), width - INDENT.length).map(
        (line) => INDENT + paint('warning', line),
      ),
    );
  }
  if (!source || foreign || !isNew(place)) return lines;
  const position = { line: original!.line!, column: original!.column ?? 1 };
  return [
    ...lines,
    ...excerpt(source, position, context, width - INDENT.length, paint).map(
      (line) => INDENT + line,
    ),
  ];
}

function placeText({ file, line, column }: FramePlace): string {
  return escapeLine(
    [file && displayPath(file), line, column].filter((part) => part !== null).join(':'),
  );
}

function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
