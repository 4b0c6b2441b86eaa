import { dubboNodeAdapter } from "@apachedubbo/dubbo-node";
import { MethodKind, Struct } from "@bufbuild/protobuf";
import { listen } from "./http.js";

export const ORDERS = "com.shop.OrderService";

/**
 * Apache's server with one service, for one test. Each of `methods` takes and returns a plain object. `calls` has the path and
 * headers of every request that arrived.
 */
export async function provider(methods, options = {}) {
  const each = (make) => Object.fromEntries(Object.keys(methods).map((name) => [name, make(name)]));
  const service = {
    typeName: ORDERS,
    methods: each((name) => ({ name, I: Struct, O: Struct, kind: MethodKind.Unary })),
  };
  const code = each((name) => async (input, context) => Struct.fromJson(await methods[name](input.toJson(), context)));
  const adapter = dubboNodeAdapter({
    routes: (router) => router.service(service, code, { ...options, requireConnectProtocolHeader: true }),
  });
  const calls = [];
  const { server, url } = await listen((request, response) => {
    calls.push({ url: request.url, headers: request.headers });
    adapter(request, response);
  });
  return { server, calls, address: url.replace("http:", "tri:") };
}
