import { currentSettings, type Settings } from '../print/settings.js';
import { config } from './config.js';

/** Names that look like those of secrets, in any spelling: `apiKey`, `API_KEY`, `x-api-key`. */
const SECRET_NAMES: readonly RegExp[] = [
  /pass(?:word|wd|phrase|code)|secret|token(?!i[sz])|credential|authori[sz]ation|cookie|bearer/i,
  /(?:api|access|private|signing|encryption|license|licence|master|client|auth|session)[_-]?key/i,
  /session[_-]?id|connection[_-]?string|card[_-]?number|credit[_-]?card/i,
  // These are parts of ordinary words too, so each counts only as a word of its own.
  /(?:^|[^a-z])(?:pass|pwd|auth|jwt|dsn|otp|cvv|cvc|ssn|salt)(?![a-z])/i,
  /[a-z](?:Pass|Pwd|Auth|Jwt|JWT|Dsn|Otp|Salt)(?![a-z])|^(?:jwt|otp|auth)[A-Z]|[A-Z\d]_KEY$/,
];

/** The settings for values that nobody chose to print. */
export function guardedSettings(): Settings {
  return settingsHiding(config.hidesSecrets ? SECRET_NAMES : []);
}

/** The settings for values that the program itself prints, of which only those asked for are hidden. */
export function settingsHiding(more: readonly RegExp[] = []): Settings {
  const { layout, depth } = currentSettings();
  return { enabled: true, layout, depth, redact: [...config.redact, ...more] };
}
