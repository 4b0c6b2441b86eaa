import { Mirror } from "../../../sources/database/mirror.js";
import { isDatabaseUrl } from "../../../sources/database/names.js";
import { openRemote } from "../../../sources/database/open-remote.js";
import type { Setup } from "./jobs.js";
import { OpenedConfig } from "./opened-config.js";

/** The config as it is now. It is read again only when one of its files or tables has changed. */
export class FollowedConfig {
  readonly #setup: Setup;
  #servers: (() => Promise<void>)[] | undefined;
  #opened: OpenedConfig | undefined;
  #isStale = false;

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  async current(): Promise<OpenedConfig> {
    const { config, options } = this.#setup;
    this.#servers ??= [config, options.realm ?? ""].filter(isDatabaseUrl).map((url) => this.#follow(url));
    for (const check of this.#servers) await check();
    if (this.#opened && !this.#isStale && !this.#opened.isStale) return this.#opened;
    this.#opened?.close();
    [this.#opened, this.#isStale] = [undefined, false];
    this.#opened = await OpenedConfig.open(this.#setup);
    return this.#opened;
  }

  reopen(): Promise<OpenedConfig> {
    this.#isStale = true;
    return this.current();
  }

  /** Makes the function that asks a database server for changes, as a gateway does. */
  #follow(url: string): () => Promise<void> {
    const { realm, finder } = openRemote(url, this.#setup.options.env ?? process.env);
    const mirror = new Mirror(realm.label, finder);
    return async () => {
      if (!this.#isStale && Date.now() < (finder.restsUntil ?? 0)) return;
      await mirror.update(() => {
        this.#isStale = true;
      });
    };
  }
}
