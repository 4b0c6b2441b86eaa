// Appends each long gap between two turns of the event loop, in ms, to the file that $STALLS_FILE names.
const { appendFileSync } = require("node:fs");

let last = performance.now();
setInterval(() => {
  const gap = performance.now() - last;
  last += gap;
  if (gap > 10) appendFileSync(process.env.STALLS_FILE, `${gap}\n`);
}, 5).unref();
