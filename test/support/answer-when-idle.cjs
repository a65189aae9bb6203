// Preloaded into a watch: answers each message once the process has no timer set and no read under way.
const BUSY = /^(Timeout|Immediate|FSReq|CloseReq)/;
/** An event may be on its way from the system, and file times lag the clock by one of its ticks. */
const IDLE_TURNS = 3;

process.on("message", () => {
  let turns = 0;
  const poll = setInterval(() => {
    turns = process.getActiveResourcesInfo().some((kind) => BUSY.test(kind)) ? 0 : turns + 1;
    if (turns < IDLE_TURNS) return;
    clearInterval(poll);
    process.stdout.write("", () => process.send("idle"));
  }, 10).unref();
});
process.channel?.unref();
