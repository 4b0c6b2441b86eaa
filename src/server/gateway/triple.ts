// Unary calls in the HTTP and JSON form of Dubbo's Triple protocol.
// https://dubbo.apache.org/en/overview/reference/protocols/triple-spec/

import type { Dispatcher } from "undici";
import { systemCode } from "../../base/errors.js";
import type { Service } from "../../sources/upstreams/service.js";
import type { Reply } from "../middleware/respond.js";
import type { Address } from "./address.js";
import type { Route } from "./routes.js";
import { providerError, serviceError } from "./service-errors.js";

export type ServiceRoute = Route & { readonly service: Service };

interface Call {
  readonly method: string;
  readonly body: Buffer;
  readonly metadata: Readonly<Record<string, string | undefined>>;
}

interface Answer {
  readonly status: number;
  readonly isJson: boolean;
  readonly body: Buffer;
}

interface NoAnswer {
  readonly cause: "service-unreachable" | "service-timeout" | "result-too-large";
  /** Whether the provider may have received the call. */
  readonly isSent: boolean;
  /** False where the address may well be up, as when it closed an idle connection just as we reused it. */
  readonly isDown: boolean;
}

/** The most that arguments or a result may have, since both are held in memory. */
export const MESSAGE_BYTES = 8 * 2 ** 20;
export const JSON_TYPE = /^application\/json\s*(;\s*charset="?utf-?8"?\s*)?$/i;

/**
 * Resolves to the result's JSON, to a failure, or to undefined if `signal` ends it. A call that was never sent goes to the next
 * address. One that may have run is repeated only as often as `retries` allows.
 */
export async function invoke(
  route: ServiceRoute,
  call: Call,
  signal: AbortSignal,
): Promise<Buffer | Reply | undefined> {
  const { balancer, timeout, service } = route;
  const request = requestFor(route, call);
  let tried: Address[] = [];
  for (let retries = service.retries; ; ) {
    const address = balancer.next(tried) as Address;
    tried.push(address);
    const outcome = await exchange(address, request, timeout, signal);
    if (signal.aborted) return undefined;
    if ("status" in outcome) balancer.answered(address);
    else if (outcome.isDown) balancer.failed(address);

    const hasOthers = tried.length < balancer.addresses.length;
    if ("cause" in outcome && !outcome.isSent && hasOthers) continue;
    const result = "cause" in outcome ? serviceError(outcome.cause) : resultOf(outcome);
    if (Buffer.isBuffer(result) || !mayPass(result) || retries-- === 0) return result;
    if (!hasOthers) tried = [];
  }
}

/** An error that the method itself raised would only be raised again. */
function mayPass({ error }: Reply): boolean {
  return error === "service-unreachable" || error === "service-timeout" || error === "service-unavailable";
}

function requestFor({ service, timeout }: ServiceRoute, { method, body, metadata }: Call): Dispatcher.DispatchOptions {
  const headers = {
    ...metadata,
    "content-type": "application/json",
    accept: "application/json",
    "tri-protocol-version": "1.0.0",
    "tri-service-timeout": `${timeout}`,
    "tri-service-version": service.version,
    "tri-service-group": service.group,
  };
  return { method: "POST", path: `/${service.name}/${method}`, headers, body };
}

function resultOf({ status, isJson, body }: Answer): Buffer | Reply {
  if (status !== 200) return providerError(status, body);
  // A method that returns nothing may send nothing.
  if (body.length === 0) return Buffer.from("null");
  return isJson ? body : serviceError("bad-result");
}

/** Sends one request. `timeout` is for all of it, as it is in Dubbo. Never rejects. */
function exchange(
  address: Address,
  request: Dispatcher.DispatchOptions,
  timeout: number,
  signal: AbortSignal,
): Promise<Answer | NoAnswer> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let [status, isJson, left, isOver] = [0, false, MESSAGE_BYTES, false];
    let connection: Dispatcher.DispatchController | undefined;
    const end = (outcome: Answer | NoAnswer) => {
      isOver = true;
      clearTimeout(timer);
      signal.removeEventListener("abort", onAbort);
      resolve(outcome);
    };
    const giveUp = (cause: NoAnswer["cause"], isDown: boolean) => {
      if (isOver) return;
      end({ cause, isSent: connection !== undefined, isDown });
      connection?.abort(new Error(cause));
    };
    const onAbort = () => giveUp("service-unreachable", false);
    const timer = setTimeout(() => giveUp("service-timeout", status === 0), timeout);
    signal.addEventListener("abort", onAbort);
    address.pool.dispatch(request, {
      onRequestStart(controller) {
        connection = controller;
        if (isOver) controller.abort(new Error("the call was given up"));
      },
      onResponseStart(_, code, headers) {
        status = code;
        isJson =
          JSON_TYPE.test(`${headers["content-type"]}`) && (headers["content-encoding"] ?? "identity") === "identity";
      },
      onResponseData(_, chunk) {
        left -= chunk.length;
        if (left < 0) giveUp("result-too-large", false);
        else chunks.push(chunk);
      },
      onResponseEnd: () => end({ status, isJson, body: Buffer.concat(chunks) }),
      onResponseError(_, error) {
        const cause = systemCode(error) === "UND_ERR_CONNECT_TIMEOUT" ? "service-timeout" : "service-unreachable";
        end({ cause, isSent: connection !== undefined, isDown: !address.brokeUsedConnection(error) });
      },
    });
  });
}
