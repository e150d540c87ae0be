// Carries the caller's settings to a thread of the pool, and the text for its `output` back.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { noColor } from '../print/colorize.js';
import { nodePlatform } from '../print/node.js';
import { emit } from '../print/output.js';
import { currentSettings, inheritSettings, type Settings } from '../print/settings.js';

export interface SentSettings {
  /** Without `output`, since a function can't be sent. */
  readonly settings: Settings;
  /** Takes each text for the caller's `output`, if it has one. */
  readonly outputPort?: MessagePort;
}

let latestPort: MessagePort | undefined;

/** The settings as they are now. `flushOutput` delivers at once all the text that the thread has sent. */
export function sendSettings(): { sent: SentSettings; flushOutput?: () => void } {
  const own = currentSettings();
  const settings: Settings = {
    ...own,
    output: undefined,
    redact: [...own.redact],
    // A thread's standard error is never a terminal, so the caller decides.
    color: nodePlatform.colorsFor(own) !== noColor,
  };
  if (!own.output) return { sent: { settings } };
  const { port1: inbox, port2: outputPort } = new MessageChannel();
  const deliver = (text: string): void => emit(nodePlatform, text, [], own);
  // The port stays open for a timer that outlives the call, until the thread closes it or ends.
  inbox.on('message', deliver).unref();
  function flushOutput(): void {
    for (let next; (next = receiveMessageOnPort(inbox));) deliver(next.message as string);
  }
  return { sent: { settings, outputPort }, flushOutput };
}

/** Replaces all of this thread's settings with those of a job's caller. */
export function receiveSettings({ settings, outputPort }: SentSettings): void {
  latestPort?.close();
  latestPort = outputPort;
  inheritSettings({ ...settings, output: outputPort && ((text) => outputPort.postMessage(text)) });
}
