// Numbers, times and names as the page shows them.

export function formatNumber(value: number): string {
  return Math.round(value).toLocaleString("en");
}

/** Such as "1 error" or "1,200 bytes". */
export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Such as "1:05". */
export function formatTime(seconds: number): string {
  const whole = Math.floor(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

/** A title or a name from a file, cut to a length that a label can hold. */
export function shortened(text: string, maxLength = 80): string {
  return text.length > maxLength ? `${text.slice(0, maxLength - 1)}…` : text;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
