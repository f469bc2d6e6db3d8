export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;
}

export function size(bytes: number): string {
  const units = ["KB", "MB", "GB", "TB"];
  const power = Math.max(1, Math.min(units.length, Math.floor(Math.log2(bytes) / 10)));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power - 1]}`;
}
