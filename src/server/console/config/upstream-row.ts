import { ShiroError } from "../../../base/errors.js";
import type { ListedUpstream } from "../../../sources/upstreams/list.js";
import { parseUpstream } from "../../../sources/upstreams/parse.js";
import type { UpstreamRow } from "../api.js";

/** An upstream with its parts, as the gateway reads them. */
export function upstreamRow(listed: ListedUpstream): UpstreamRow {
  try {
    const { addresses, timeout, service } = parseUpstream(listed.prefix, listed.address);
    return {
      ...listed,
      faults: [],
      addresses: addresses.map((url) => (service ? `${url.hostname}:${url.port || 80}` : url.origin)),
      timeout,
      service: service && { ...service, methods: [...service.methods] },
    };
  } catch (error) {
    if (!(error instanceof ShiroError)) throw error;
    return { ...listed, faults: error.reasons };
  }
}
