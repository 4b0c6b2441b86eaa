// The console in Chromium: one browser for a file, and pages that fail their test if they misbehave.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import axe from "axe-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchBrowser } from "./browser.js";
import { BIN } from "./workspace.js";

/** Runs the built command line until `stop`. `pick` gets each line of its stdout, and returns something once it is ready. */
export async function startCommand(args, pick, { cwd, env } = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { PATH: process.env.PATH, ...env } });
  const exited = once(child, "exit");
  const stderr = text(child.stderr);
  const found = await new Promise((resolve, reject) => {
    exited.then(async ([code]) => reject(new Error(`it ended with ${code}: ${await stderr}`)));
    createInterface(child.stdout).on("line", (line) => {
      const picked = pick(line);
      if (picked) resolve(picked);
    });
  });
  return { ...found, stop: async () => void (child.kill("SIGKILL") && (await exited)) };
}

/** `shiro-cli console` on a config, as `{ url, stop }`. */
export function startConsole(config, args = [], options = {}) {
  const pick = (line) => /(?<url>http:\/\/\S+)/.exec(line)?.groups;
  return startCommand(["console", "--config", config, "--port", "0", ...args], pick, options);
}

/**
 * Starts one browser for the file, and returns `open(url, options)`, whose page lasts for one test. That test fails if the
 * page throws, logs an error, breaks its content security policy, or asks for anything outside its own origin.
 */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  return async function open(url, options = {}) {
    const context = await browser.newContext({ locale: "en-US", ...options });
    const page = await context.newPage();
    page.setDefaultTimeout(20_000);
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(`a script opened a dialog: ${dialog.message()}`) && dialog.dismiss());
    // Chromium logs a violation of the policy as an error. It also logs each call that is refused, which is no fault.
    page.on("console", (message) => {
      const isRefusal = message.text().startsWith("Failed to load resource") && /\/api\//.test(message.location().url);
      if (message.type() === "error" && !isRefusal) faults.push(`${message.text()} ${message.location().url}`);
    });
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(`outside request to ${request.url()}`);
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** Fails on what axe-core calls serious or critical, and on anything that scrolls sideways. */
async function expectAccessible(page) {
  if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source);
  const faults = await page.evaluate(async () => {
    const { violations } = await window.axe.run({ resultTypes: ["violations"], preload: false });
    const tooWide = [document.documentElement, ...document.querySelectorAll("dialog[open]")].filter(
      (box) => box.scrollWidth > box.clientWidth,
    );
    return [
      ...violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
      ...tooWide.map((box) => `${box.tagName} scrolls sideways`),
    ];
  });
  expect(faults).toEqual([]);
}

/** Checks what is on the screen in both languages. The switch is clicked by a script, since a dialog may cover it. */
export async function expectAccessibleInBothLanguages(page) {
  for (const other of ["zh", "en"]) {
    await expectAccessible(page);
    await page.locator(`button[lang=${other}]`).dispatchEvent("click");
    await page.locator(`html[lang^=${other}]`).waitFor();
  }
}

/** The review that precedes a save, once it shows its result or why there is none. */
export async function reviewOn(page) {
  const review = page.locator("dialog:has(.review)");
  await review.locator(".review[aria-busy=false]").waitFor();
  return review;
}

/** Saves what is under review, and returns the review's text. */
export async function saveReview(page) {
  const review = await reviewOn(page);
  const said = await review.innerText();
  await review.getByRole("button", { name: "Save", exact: true }).click();
  await review.waitFor({ state: "detached" });
  return said;
}
