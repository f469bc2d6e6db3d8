/** Polls until `check` returns something truthy without throwing, and returns that. */
export async function eventually(check, patience = 30_000) {
  const giveUpAt = performance.now() + patience;
  for (;;) {
    const late = performance.now() > giveUpAt;
    try {
      const result = await check();
      if (result) return result;
    } catch (error) {
      if (late) throw error;
    }
    if (late) throw new Error(`Never came true: ${check}`);
    await Bun.sleep(15);
  }
}
